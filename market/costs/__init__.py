"""Costs: prices, comparisons of policies, who pays, and which rejections were useful.

From runs to a verdict:

    prices.py          `Costs`: start here
    outcomes.py        the unmatched and the blocking pairs, which may have prices too
    like_with_like.py  sets one run beside DA's
    pricing.py         `Pricing`: which designs can be ranked, what they cost, which is cheapest
    intervals.py       its means and their intervals
    verdict.py         a pricing in words

The rest:

    comparison.py      `compare`, for one market; comparison_text.py has its table
    so_far.py          a run's bill after some round
    candidates.py      the policies that a search for the cheapest tries
    traffic.py         what each person sends and pays
    adoption.py        the policies that women pick if each pays her own bill
    usefulness.py      which pre-emptive rejections stop a proposal
"""
