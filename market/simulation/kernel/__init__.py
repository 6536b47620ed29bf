"""The compiled engine. The agents define the model; this only reaches their numbers faster.

run.py       sets a run up, and chooses among the next three
options/     plays DA, ADA, Partial, Margin and Standing under any run options
lockstep.py  plays them faster, if there is no option but a deadline
leaping.py   plays DA faster, if no man has more than one place
ranks.py     the men's lists, with her rank of him beside each entry
seats.py     whom each woman holds
cache.py     saves work on a market for the next run on it

Here people are positions, the men are whoever proposes, and ranks count from 0.
"""
