"""Problem sheets, and marking what a class hands in.

Writing:

    worksheet.py    puts the sheets and the solutions together. Start here
    questions/      a class for each question: its text, its solution and its marking
    plan.py         which questions, on what kind of market
    drawing.py      a market for each student
    documents.py    Markdown, and latex.py
    folder.py       the files of a worksheet's folder, written and read back

Marking:

    marks.py        a row of marks for each student
    roll.py         whose file an answer is
    numbering.py    which lines of it answer which question

One matching on its own is judged in `cli/marker.py`.
"""
