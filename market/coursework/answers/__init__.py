"""Reading a matching from a file, a table, or whatever text a student has put round it.

`read.py` has `read_matching`. Start there. It tries three readers in turn:

    pair_text.py    nothing but pairs, such as `m1-w1, m2-w2`
    table.py        a person and their partners on each row
    free_text.py    pairs among prose. A worksheet's questions use only this one

For prose, `sentences.py` first takes the markup off, finds the market's names, and cuts the text
into sentences. `phrases.py` has the English that it and `free_text.py` know. On a worksheet,
`leftovers.py` then refuses any number or sign that was not read.

When in doubt they refuse: a right answer that is refused costs the lecturer a minute, but a wrong
one that passes is never seen again.
"""
