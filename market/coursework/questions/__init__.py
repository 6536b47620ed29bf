"""The questions that a sheet can ask. To add one, subclass `Question` and list it here."""

from market.coursework.questions.base import Question
from market.coursework.questions.lies import ProfitableLie
from market.coursework.questions.runs import RunADA, RunBoston, RunDA, RunDAFromTheOtherSide
from market.coursework.questions.stable_set import EveryStableMatching
from market.coursework.questions.trades import ImproveOnDA, RunTTC
from market.coursework.questions.wages import LowestWages

_ALL = [
    RunDA(),
    RunDAFromTheOtherSide(),
    RunADA(),
    RunBoston(),
    RunTTC(),
    ImproveOnDA(),
    EveryStableMatching(),
    ProfitableLie(),
    LowestWages(),
]
# In this order a market is tried on them, so the slow ones come last.
QUESTIONS: dict[str, Question] = {question.name: question for question in _ALL}
