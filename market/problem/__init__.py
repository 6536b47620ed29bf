"""The problem: a market, its two sides, their ties, and matchings.

Markets of lists:

    market.py        `Market`: start here
    side.py          one side's people and lists; shared_side.py is for a side with one list for all
    matching.py      `Matching`: who is with whom
    remainder.py     the market less those who are absent
    housing.py       houses with owners
    examples/        the built-in markets

Making one:

    inputs.py        checks the dictionaries or arrays that a user gives
    ties.py          breaks the ties in those lists, which makes a side of them
    orders.py        one order of a side's people, drawn or given
    construction.py  makes both sides, and describes their lotteries
    limits.py        the largest market that is accepted

Markets with wages:

    wage_market.py   `WageMarket`
    wage_tables.py   checks the values and floors that a user gives
    amounts.py       money as whole units
    assignment.py    the assignment game: the best pairs, and the least payoffs
"""
