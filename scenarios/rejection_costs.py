"""At what price does a pre-emptive rejection pay?

Maps the cheapest policy over the correlation of tastes and the price of pre-emption: first with
rejections sent one by one, then with each woman publishing a cutoff.
"""

import numpy as np

import market as mk
from market import plots

POLICIES = ["da", "partial:0.5", "margin:0:16", "margin:0.1:4", "margin:0.2", "margin:0.05", "ada"]
OTHER_PRICES = mk.Costs(proposal=1, direct=1, round=0)


@mk.scenario
def main(out: mk.Output, size: int = 500, runs: int = 50, seed: int = 1) -> None:
    rows = mk.sweep(size, correlation=np.arange(40) / 40, policies=POLICIES, runs=runs, seed=seed)
    priced = mk.price_sweep(rows, OTHER_PRICES)
    out.save("rows", data=rows)
    out.save("cost-map", plots.cost_map(rows, OTHER_PRICES), priced.assign(seed=seed))
    out.save("cost-map-cutoffs", plots.cost_map(rows, OTHER_PRICES, per="announcement"))

    ada = priced.query("policy == 'ada'").set_index("correlation").loc[[0, 0.25, 0.5, 0.75, 0.9]]
    print(f"ADA's break-even prices, with 95% intervals ({size} a side, seed {seed}):")
    for c, row in ada.iterrows():
        print(
            f"  c = {c:<4}  a rejection {row.break_even:.3f} +/- {row.break_even_ci:.3f}"
            f"   a cutoff {row.break_even_announcement:5.1f}"
            f" +/- {row.break_even_announcement_ci:.1f}"
            f"   useful rejections {row.useful / (row.useful + row.wasted):.0%}"
        )
    print(
        f"\nFinding ({size} a side): ADA beats DA while a pre-emptive rejection costs under "
        f"{ada.break_even[0]:.2f} with unrelated tastes, and under "
        f"{ada.break_even[0.9]:.2f} at a correlation of 0.9."
    )


if __name__ == "__main__":
    main()
