"""Markets as courses write them: in plain text, Markdown or LaTeX.

A list's *owner* is the person whose list it is: m1 in `m1: w2 > w1`. A *block* is one side's lists.
A typed market is read in the steps below. Start at `parse_list_text` in `list_text.py`, which takes
the lines from step 1 and runs the rest.

1. `lines.py` takes the markup off, and writes each list as `owner: list`. It is helped by
   `latex.py`, and by `owner_marks.py` for `P(m1) = w2, w1` and `m1 -> w2, w1`.
2. `entries.py` splits each line into an owner, a capacity and a list, and tells which lines are
   prose after all.
3. `blocks.py` splits the people in two, finds the heading above each block, and asks `headings.py`
   which block proposes.
4. `list_text.py` reads each person's list.

So `- $m_1: w_2 \\succ w_1$` becomes the line `m1: w2 ≻ w1`, then an entry that m1 owns, and in the
end the groups [["w2"], ["w1"]].

Several steps use `names.py`, which finds the names in a list. The other files stand apart:

- `house_text.py` reads the one block of a housing market.
- `columns.py` rewrites a column to a person, under `P(m1)`, as a line to a person.
- `ruled_tables.py` turns tables that are drawn with bars into grids.
- `format_text.py` writes a market as text.
"""
