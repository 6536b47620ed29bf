"""School-choice mechanisms. Men are students with one place; women are schools.

assign              runs a mechanism by name. Start here
serial, ttc, eada   one mechanism each. DA and Boston are policies, in `simulation/`
least_rank          another, which is a linear programme
schools             what those four share
house_trades        a quicker way to the outcome of TTC, for houses with owners
efficiency          `is_efficient`, `improving_trade` and justified envy
owners              `is_individually_rational`, and the core of a housing market
picking_orders      `efficient_matchings`, and the order behind an efficient matching
cycles              the searches of graphs that those three use
manipulation        `manipulate`, the search for a profitable lie
"""
