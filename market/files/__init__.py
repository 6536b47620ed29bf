"""Readers and writers of market files. Start at `read_market` and `read_tables`, in `read`.

The path of a table, such as a CSV file, a workbook or a DataFrame:

1. `table_sides` has `grids/` load each table as a grid of cells, and `tables/` check its options.
2. If those leave nothing open, they describe the table. Otherwise `detection/` works out the rest.
3. `tables/` reads the cells by that description.
4. `table_market` judges the reading: by `checks`, and by `detection/` too if it was guessed. It is
   confirmed, runs with a warning, or is refused. A warning or a refusal is made of `doubts`, each
   with the options that would settle it.
5. `account` tells the user what was read. After any doubt, `statement` gives it as options.

The path of a whole market in one file:

1. `decoding` turns the bytes into text.
2. `whole_market` sends a workbook, or any tables in a text, down the path above. It sends any other
   text to `json_market`, to `numeric_text` (`algmatch`, Glasgow and homework files) or to
   `notation/` (lists such as `m1: w2 > w1`).

A housing market takes either path, through `house_tables` or `notation/house_text`. A market with
wages has tables of its own kind, which `wages/` reads.

The readers share `words` (what files call the two sides), `positions` (choices given as numbers),
`spelling` (one name spelt in two ways) and `pools` (people who list each other, and so are no two
sides).

`json_market` and `notation/format_text` write a market, and `spreadsheet` writes a matching.
Reading a matching is in `market/coursework/answers/`.
"""
