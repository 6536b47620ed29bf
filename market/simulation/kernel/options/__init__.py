"""The compiled engine for runs with options. It makes the agents' random draws, in their order.

run.py       sets a run up, keeps it going, and reads off the result
rounds.py    the loop: the men propose, the women answer, and the post carries their letters
changes.py   who comes and goes, and the recalls
state.py     all that a run remembers, and how a woman holds a man or lets him go
couples.py   numbers each entry of the men's lists, in the women's order
queues.py    queues of couples, and sets of people, that need no allocation as a run goes on
"""
