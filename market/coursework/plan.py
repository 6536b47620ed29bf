"""What a class's sheets ask, and on what kind of market."""

from dataclasses import dataclass

from market.coursework.questions import QUESTIONS
from market.coursework.questions.base import Question
from market.errors import MarketError, check_choice, joined

_SMALLEST_SIZE = 3
_LARGEST_SIZE = 8
_FEWEST_SCHOOLS = 2

STANDARD_QUESTIONS = ("da", "ada", "da-women")
_FOR_SCHOOLS = ("da", "boston", "ttc", "efficient")
_FOR_HOUSES = ("ttc", "efficient")
_OTHER_NAMES = {"da-men": "da", "women": "da-women", "efficiency": "efficient"}


@dataclass(frozen=True)
class Plan:
    """The questions, and the shape of each student's market."""

    names: tuple[str, ...]  # of the questions
    size: int  # how many men, students or owners
    schools: int | None  # None if the market is not of students and schools
    houses: bool
    is_standard: bool  # whether nothing was chosen, so that a seed draws what it always has

    @property
    def questions(self) -> list[Question]:
        """The questions in the order asked."""
        return [QUESTIONS[name] for name in self.names]


def make_plan(
    chosen: list[str] | None, size: int, schools: int | None, houses: bool, several: bool
) -> Plan:
    """Return the plan that the options ask for, or refuse them."""
    if not _SMALLEST_SIZE <= size <= _LARGEST_SIZE:
        raise MarketError(f"Sheets take a size from {_SMALLEST_SIZE} to {_LARGEST_SIZE}.")
    if houses and schools is not None:
        raise MarketError("Give --schools or --houses, not both.")
    if schools is not None and not _FEWEST_SCHOOLS <= schools <= size:
        raise MarketError(
            f"--schools must be from {_FEWEST_SCHOOLS} to the --size, which is {size}."
        )

    if chosen:
        names = _checked(chosen)
    elif houses:
        names = list(_FOR_HOUSES)
    elif schools:
        names = list(_FOR_SCHOOLS)
    else:
        names = list(STANDARD_QUESTIONS)
    if several and "stable" not in names:
        names.append("stable")
    _check_they_fit(names, schools, houses)

    is_standard = not chosen and not houses and not schools
    if not houses and not schools and any(QUESTIONS[name].is_about_schools for name in names):
        schools = size
    return Plan(tuple(names), size, schools, houses, is_standard)


def _checked(chosen: list[str]) -> list[str]:
    names = []
    for typed in chosen:
        name = typed.strip().lower()
        name = check_choice(_OTHER_NAMES.get(name, name), list(QUESTIONS), "A question")
        if name in names:
            raise MarketError(f"--questions has {name} twice. Keep one.")
        names.append(name)
    return names


def _check_they_fit(names: list[str], schools: int | None, houses: bool) -> None:
    if (houses or schools) and all(QUESTIONS[name].has_wages for name in names):
        raise MarketError("The question on wages has no schools or houses. Add another question.")
    fitting = [name for name, question in QUESTIONS.items() if question.fits_houses]
    misfits = [name for name in names if name not in fitting]
    if houses and misfits:
        raise MarketError(
            f"Houses have no lists, so {joined(misfits)} cannot be asked with --houses. "
            f"Choose among {joined(fitting)}."
        )
