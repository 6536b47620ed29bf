"""Problem sheets, and marking what a class hands in.

Writing:

    worksheet.py    puts the sheets and the solutions together. Start here
    questions/      a class for each question: its text, its solution and its marking
    plan.py         which questions, on what kind of market
    dealing.py      a market for each student
    documents.py    Markdown and LaTeX
    folder.py       a worksheet's folder: written, replaced and read back

Marking:

    gradebook.py    a class's table of marks. Start here
    roll.py         the students' names, and whose file an answer is
    marks.py        marks a student's answers to a worksheet
    verdicts.py     judges one matching on its own
    answers/        finds the matching in an answer
"""
