"""The market with wages: Crawford and Knoer's salary adjustment. It has four rules.

1. Each pair's wage starts at her floor.                          Wages
2. For each free place, a firm offers that wage to the most       Firm.propose
   profitable worker who does not hold it, unless at a loss.
3. She holds the greatest gains, and rejects the rest.            Worker.respond
   A rejected pair's wage rises by one step.                      Firm.hear_rejection
4. Under ADA, once she is full, she makes known the gain to       Worker.reject_in_advance,
   beat. Each wage rises by as many steps as that takes.          Wages.raise_to_beat

Of equals, everybody picks the earlier in the market's order. `Firm` and `Worker` are roles: when
workers propose, they play the firms, and wages start at the values and fall.

Read agents.py, and then wages.py: everybody reads the wages from that one table. The rounds are the
usual ones. scheduler.py adds to the usual post, by writing each letter's wage in the record. It is
there in steps, which `MessageLog.wages_of` turns into money.
"""
