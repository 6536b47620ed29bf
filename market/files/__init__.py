"""Readers and writers of market files. Start at `read_market` and `read_tables`, in `read`.

The path of a table, such as a CSV file, a workbook or a DataFrame:

1. `request` gathers the tables with their options, and `grids/` loads each as a grid of cells.
2. `table_sides` has `detection/` work out each layout, and `tables/` read the cells by it.
3. `table_market` judges that reading. It is confirmed, runs with a warning, or is refused. A
   warning or a refusal is made of `doubts`, each with the options that would settle it.
4. `account` and `first_lists` tell the user what was read.

The path of a whole market in one file:

1. `disk` reads the bytes and decodes them.
2. `one_file` sends a workbook, or any tables in a text, down the path above.
3. `whole_text` sends any other text to `json_market`, to `numeric_text` (`algmatch`, Glasgow and
   homework files) or to `notation/` (lists such as `m1: w2 > w1`).

A housing market takes either path, through `house_tables` or `notation/house_text`. `house_notes`
says what was read.

Both paths use `words` (what files call the two sides), `positions` (choices given as numbers) and
`pools` (people who list each other, and so are no two sides).

`json_market` also writes a market. `matching_file` writes a matching through `spreadsheet`, and
reads one with the help of `matching_table` or, from a student's prose, of `answers/`.
"""
