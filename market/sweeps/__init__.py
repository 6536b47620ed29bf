"""Sweeps: many markets over a grid of settings, and tuning a policy on them.

These terms are used throughout.

setting  One point of the grid of markets, such as 200 men at a correlation of 0.5. Its markets
         are numbered 0, 1, 2 and so on, and that number is the `run`.
variant  One way to run a market: a policy, a strategy, a proposing side and the run options.
         Or else a mechanism such as TTC, which takes none of those and has no counts.
job      One market, and the variants to run on it. It is the least that a worker is handed.
         Only in `sweep(jobs=2)` does the word mean something else: the number of cores.
row      What one variant did on one market: a dictionary, and then a line of the table.
cells    Part of a row, such as {"propose": "men", "policy": "ada"}.

Once the rows are in a table, "setting" is wider. A summary gives a mean for each setting and
policy, so there a run option, the strategy and the proposing side count as settings too.

Making rows. Start with `run`, which holds `sweep`. Without its files and workers, a sweep is:

    for job in plan.jobs(done={}):
        rows += solving.rows_of(plan, job)

    markets, variants, measures   check the arguments: what to draw, how to run it, what to record
    plan                          puts those together, and lists the columns and the jobs
    solving                       turns one job into rows
    workers                       does the jobs: in this process, in others, or with Dask

Saving rows.

    columns                       the columns' names, and values as text
    store                         appends rows to the file, and resumes a part-done one
    receipt                       notices an edit to the user's functions
    reading                       `read_sweep`
    migration                     adds the columns that a part-done file lacks

Using rows.

    layout                        works out which columns of a table are settings
    designs                       names a design, such as a baseline
    summary                       `summarize`, `ratio_of_means` and `final_pairs_curve`
    judgements                    says of every row whether its run ends like DA
    pricing                       `pricings` lines the rows up; `price_sweep`, `cheapest_by_price`
    contests                      ranks designs across strategies, sides and run options
    tuning, candidates            `tune`, and the policies that it tries

`costs/pricing.py` then ranks the policies, `costs/verdict.py` puts that into words, and
`presentation/text/sweeps.py` prints those under each setting's table. `market price` is
`read_sweep` and then that file's `sweep_lines`.
"""
