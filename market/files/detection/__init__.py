"""Working out how a table is laid out, where the user has not said.

It takes no new guesses: a new shape of file is served by a stated option. A table whose header and
columns are all stated is described by `tables/as_stated.py` instead.

Examples in this folder put " / " between rows. Here are a man's preferences in three layouts,
and the layout of one order that all women share:

    lists   name,choice 1,choice 2 / ann,oak,elm
    table   name,oak,elm / ann,1,2                       (ranks or scores)
    long    student,school,rank / ann,oak,1 / ann,elm,2
    merit   name,score / ann,91 / bob,78

These are a description's layouts. The user's --men-layout has other words: a table is "ranks" or
"scores", and "-by-column" turns it. `tables/stated.py` has those.

The main evidence is that the files must agree. If the men's file is read rightly, the people whom
it lists are those who have rows in the women's file, and the other way round.

The steps
---------
1. Tidy. `tables/views.py` takes off titles, comments and totals, and turns the table on its side.
2. Choose. List the shapes that each file could have, try them in pairs on the files' top left
   corners, and take the best fit. Stop if none fits, or if the best has a rival.
3. Refuse. Stop if the chosen reading has a sign of a misreading, such as names that are dates.
4. Confirm. Warn of whatever neither the user, a header nor another file vouches for.

`table_sides.py`, in the folder above, runs the first two steps, and `table_market.py` the last two.
To follow the code, start at `choose.choose`, `refusals.refusals` and `confirm.doubts`.

The terms
---------
view         A tidied table: upright, or "turned" so that the file's columns are its rows.
shape        A guess at one file: a view, a layout, and the column of names.
description  A shape in full, with the header row and the role of every column.
reading      The preferences and the errors that come of reading a file by a description.
candidate    A shape of the men's file, with the shapes of the women's to try beside it.
fit          A shape for each file, and how well the files read that way.
rival        A fit that reads the files differently from the best one, and about as well.
decision     The fit that was taken, as a description of each whole file.
case         One file's chosen reading, with what is known of the other files.
doubt        Something that could be meant in two ways. It ends as a refusal or as a warning.
offer        An answer to a doubt, with the options that give it: "If so, add --men-layout lists".

stated       What the user's options say about a file. It is never guessed again.
roster       The names of one side. The "others" are the side that a file's people choose from.
             Its `source` is empty if no file lists them, so that they were guessed.
key          A cell in lower case and with tidy spaces, so that two spellings compare as one.
mentioned    The key of everything in the other files that might be a name.
role         A column's job, as in --men-column: name, choice, option, rank, capacity and so on.
option       A flag with its value. In a table, though, it is somebody who can be chosen.
bare         Of a file with no names for its own people, who are then numbered by row. We add
             a header and a column of names, which have the number 0 in the grid.
places       Capacities, also called seats. The "seated" are the women in a file of capacities.
series       Columns that answer one question, such as "Lab 1" and "Lab 2".

The files
---------
1. names          names that are split over columns, run into a list, or carry their places
2. choose         takes the best fit, or says that none fits or that several do
   shapes         the shapes of each file, and which to try together
   guessed_women  who the women are if no file lists them
   lists, numbers, long and capacities describe the layouts
3. refusals       the checks that stop a reading
4. confirm        what is taken on trust. Steps 3 and 4 share columns

`Case` is in `checks.py`, in the folder above, with the checks that a stated table gets too.
"""
