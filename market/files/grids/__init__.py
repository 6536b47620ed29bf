"""Files to grids of cleaned cells, and what the text in a cell means.

A table comes in through these files, in this order:

1. `load.py` opens it, tells which sheet holds what, and hands it to one of three readers:
   - `delimited.py` for text;
   - `workbook.py` for xlsx, with `xlsx.py` to read the XML;
   - `frames.py` for a pandas DataFrame.
2. `grid.py` has the `Grid` that each reader makes: rows of text that know their place in the file.
3. `trim.py` takes off what is no part of the table: titles, comments, totals and closing remarks.

Whatever reads the grid asks these two what its text means:

- `cells.py`: is a cell a name, a blank, a number or a rank?
- `headers.py`: what do a header's words say about its column?
"""
