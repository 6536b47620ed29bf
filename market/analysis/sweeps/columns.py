"""The columns that every sweep's rows share."""

from market.simulation.conditions import CONDITIONS
from market.simulation.counts import COUNTS

NEWEST_FORMAT = 2
GENERATOR = ("men", "women", "correlation", "list_length", "capacity")
RUN_OPTIONS = (*CONDITIONS, "strategy", "propose")  # settings that leave the market as it is
MEASURES = (*COUNTS, "pairs", "men_rank", "women_rank")
REQUIRED = ("seed", "policy", *MEASURES, "propose", "run", "sweep_seed", "format")
NEVER_SETTINGS = frozenset({*REQUIRED, "built_in", "finished", "met", "seconds"} - {"propose"})
RESERVED = NEVER_SETTINGS | set(RUN_OPTIONS)
