"""What the agents need in order to run, and a reader of the model can skip.

In a round:

    lists.py         each person's own list
    marks.py         who is still open to whom, and the waiting lists
    post.py          letters and announcements on their way
    ledger.py        writes the record of the run
    timetable.py     what happens between rounds
    random_draws.py  everything that is left to chance
    standing.py      the league table of the women

Around it:

    conditions.py    the run options
    specs.py         policies and strategies as users give them; naming.py has their default names
    checks.py        what a user's own policy, strategy or agent may get wrong
    mesa_support.py  seeds and the data collector, on every version of Mesa
"""
