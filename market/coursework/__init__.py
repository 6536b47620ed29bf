"""Problem sheets, and marking what a class hands in.

Writing:

    worksheet.py    puts the sheets and the solutions together. Start here
    questions/      a class for each question: its text, its solution and its marking
    plan.py         which questions, on what kind of market
    dealing.py      a market for each student
    sheet_text.py   what a sheet says
    documents.py    Markdown and LaTeX
    pages.py        HTML, with `forms.py`, `sheet.js` and `sheet.css` for a student's page
    folder.py       a worksheet's folder: written, replaced and read back

Marking:

    gradebook.py    a class's table of marks. Start here
    roll.py         the students' names, and whose file an answer is
    inbox.py        the texts in a folder, a zip or a table, with `site_text.py` for HTML
    marking.py      gives each student a mark, of `marks.py`, for each question
    answer_line.py  the line in which a page gives its answers
    prose.py        marks answers that were written as text
    verdicts.py     judges one matching on its own
    answers/        finds the matching in an answer
"""
