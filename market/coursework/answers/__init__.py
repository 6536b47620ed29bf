"""Finding a matching in whatever text a student has put round it. Start at `free_text.py`.

The market's names are known, so the search starts from them:

1. `sentences.py` takes the markup off, finds the names, and cuts the text into sentences.
   `two_rows.py` turns a row of men above a row of women into one such sentence.
2. `pairing.py` pairs off the names in one sentence, by what stands between them.
3. `free_text.py` refuses the answer unless every name is accounted for, and nothing casts doubt.

`phrases.py` has all the English that they know. When in doubt they refuse: a right answer that is
refused costs the lecturer a minute, but a wrong one that passes is never seen again.
"""
