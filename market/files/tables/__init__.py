"""From a table and its options to preferences. Nothing here chooses between layouts.

Before the layout is known:

1. `stated` checks a table's options, cuts it to its range, and finds the columns that they name.
2. `views` trims the table, and leaves out the rows and columns that the options do.

Then the table is described, and read:

3. `description` has the layout, where the header ends, and each column's role. `as_stated` makes
   it if the options say all that, and `detection/` if they do not.
4. `reader` reads the cells as the description says. Names are looked up in the other side's
   `roster`.
5. `reading` is the result: who gives whom which rank or score, and every fault on the way. It also
   sorts that into the side's lists, best first.

`order` reads the women's one order from a column of the men's table, with the help of `timestamps`.
"""
