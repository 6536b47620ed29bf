"""The tables of a market with wages. Start at `read_wage_market`, in `read.py`.

A table of values or floors is loaded as a grid, as any table is. Then:

1. `edges.py` tells whether its top row and its first column are names.
2. `money_cells.py` turns the other cells into amounts.
3. `table.py` does both to a trimmed grid, and says what was read.
4. `read.py` matches the floors and the capacities to the values, by name.

`outcome.py` reads somebody's pairs and wages, to be checked.
"""
