"""Random markets: the paper's generator, other tastes, and resamples of a given market.

- `correlated.py` has `random_market`, the paper's generator. Start there.
- `tastes.py` has the other kinds of market, and `TASTES`, which names them for the command line.
- `popularity.py` has one more, for short lists in a large market.
- `wages.py` draws a market with wages.
- `resampling.py` draws a given market's men again.

The rest is there for speed: `short_lists.py` draws only the top of each list, and the compiled
`radix_sort.py` and `fenwick_tree.py` fill large markets' rows.

A seed must keep drawing the same market, so the order and the sizes of the draws must not change.
"""
