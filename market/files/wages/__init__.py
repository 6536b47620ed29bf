"""The tables of a market with wages. Start at `read_wage_market`, in `read.py`.

A table of values or floors is loaded as a grid, as any table is. Then:

1. `table.py` tells whether its top row and its first column are names, and says what was read.
2. `money_cells.py` turns the other cells into amounts.
3. `read.py` matches the floors and the capacities to the values, by name.

`outcome.py` reads somebody's pairs and wages, to be checked.
"""
