"""What the dashboard steps: the chosen policy's model beside DA's, or TTC, on one market."""

from dataclasses import asdict, dataclass, field, replace
from typing import NamedTuple

from market.costs.comparison import Comparison
from market.costs.prices import Costs
from market.errors import MarketError, counted
from market.files.read import parse_market
from market.generators.correlated import random_market
from market.presentation.dashboard.launch import RandomMarket
from market.presentation.plots.frames import round_frame, ttc_frame
from market.presentation.plots.runs import small_print
from market.presentation.plots.stages import Stages
from market.presentation.text.markup import sentence_html
from market.problem.market import Market
from market.progress import Report, to_nobody
from market.simulation.machinery.conditions import Conditions
from market.simulation.model import MarketModel
from market.simulation.records.result import Result

TTC = "ttc"
OPENING, RANDOM, TYPED = "opening", "random", "typed"  # where a market may come from
_TO_BEGIN = "Press Step or Play to begin."


@dataclass(frozen=True)
class Settings:
    """The controls that start a new run when they change."""

    policy: str = "ada"  # or TTC
    propose: str = "men"
    source: str = OPENING
    random: RandomMarket = field(default_factory=RandomMarket)
    typed: str = ""

    # For the run:
    conditions: Conditions = field(default_factory=Conditions)
    seed: int = 0

    def market(self, opening_market: Market, report: Report = to_nobody) -> Market:
        """Return the market to play: random, typed or the opening one. A typed one is reported."""
        if self.source == RANDOM:
            return random_market(**asdict(self.random))
        if self.source == TYPED:
            return parse_market(self.typed, report=report, seed=self.seed)
        return opening_market

    def with_typed(self, text: str) -> "Settings":
        """Return the settings for a typed market, or refuse it if it cannot be read."""
        market = parse_market(text, report=to_nobody)
        policy = TTC if market.housing else self.policy
        return replace(self, source=TYPED, typed=text, policy=policy)


class Shown(NamedTuple):
    """What is on the screen."""

    status: str
    frame: str  # HTML
    setting: str  # HTML: the market, and any unusual run options
    is_last: bool


class RunsLesson:
    """Plays the models only as far as the round that is asked for, since a run may never end."""

    def __init__(self, market: Market, settings: Settings) -> None:
        self._market = market
        self._settings = settings
        self._start()

    def _start(self) -> None:
        settings = self._settings
        policies = ["da"]
        if settings.policy != "da":
            policies.append(settings.policy)
        options = settings.conditions.as_dict()
        self._models = [
            MarketModel(
                self._market, policy, propose=settings.propose, seed=settings.seed, **options
            )
            for policy in policies
        ]
        self._played = 0

    def show(self, number: int, costs: Costs) -> Shown:
        """Return this round, or after the last the outcome.

        Going back plays again from the seed, which repeats every draw.
        """
        if number < self._played:
            self._start()
        while self._played < number and self._is_running():
            for model in self._models:
                model.step()
            self._played += 1
        results = [model.result() for model in self._models]
        is_outcome = number > self._played
        return Shown(
            status=self._verdict(results, costs) if is_outcome else self._progress(),
            frame=round_frame(results, number, costs),
            setting=sentence_html(small_print(results), self._market),
            is_last=is_outcome,
        )

    def _is_running(self) -> bool:
        return any(model.running for model in self._models)

    def _verdict(self, results: list[Result], costs: Costs) -> str:
        comparison = Comparison({result.policy: result for result in results}, costs)
        ending = "Finished" if comparison.finished else "The market closed"
        return f"{ending} after {counted(self._played, 'round')}. {comparison.verdict}"

    def _progress(self) -> str:
        if self._played == 0:
            return _TO_BEGIN
        return f"Round {self._played}."


class TTCLesson:
    """Steps through top trading cycles."""

    def __init__(self, market: Market) -> None:
        self._stages = Stages(market)

    def show(self, number: int, costs: Costs) -> Shown:
        """Return this stage. TTC sends no messages, so the prices play no part."""
        stages = self._stages
        number = min(number, stages.last)
        if number == 0:
            status = _TO_BEGIN
        elif number == stages.last:
            status = f"Finished after {counted(stages.steps, 'step')}."
        else:
            status = f"{stages.progress(number)}."
        setting = sentence_html(str(stages.market), stages.market)
        return Shown(status, ttc_frame(stages, number), setting, is_last=number == stages.last)


class Refusal:
    """Stands in for a lesson that cannot be given on this market."""

    def __init__(self, reason: str) -> None:
        self._reason = reason

    def show(self, number: int, costs: Costs) -> Shown:
        """Return the reason, and nothing to step through."""
        return Shown(status=self._reason, frame="", setting="", is_last=True)


Lesson = RunsLesson | TTCLesson | Refusal


def lesson_for(market: Market, settings: Settings) -> Lesson:
    """Return the lesson that the settings ask for, or the reason why there is none."""
    try:
        if settings.policy == TTC:
            return TTCLesson(market)
        return RunsLesson(market, settings)
    except MarketError as error:
        return Refusal(str(error))
