"""The dashboard's page: a bar of buttons over one round, with the settings behind a button."""

import threading
from dataclasses import replace
from importlib.resources import files

import solara

from market.costs.prices import Costs
from market.presentation.dashboard.controls import PolicyMenu, SettingsPanel
from market.presentation.dashboard.lesson import TTC, Lesson, Settings, Shown, lesson_for
from market.presentation.dashboard.opening import get_opening
from market.presentation.dashboard.player import Player, Position
from market.presentation.plots.frames import frame_style

_STYLE = frame_style() + (files(__package__) / "page.css").read_text(encoding="utf-8")
_DRAWING = threading.Lock()  # matplotlib is not thread-safe, and each tab has its own thread


@solara.component
def Layout(children: list[solara.Element]) -> None:
    """Give the page the whole window. Solara looks for this name, or else adds its own margins."""
    solara.Div(children=children)


@solara.component
def Page() -> None:
    """Lay out the controls and the run. Each browser tab has its own."""
    opening = get_opening()
    start = Settings(propose=opening.propose, conditions=opening.conditions, seed=opening.seed)
    if opening.market.housing:
        start = replace(start, policy=TTC)
    settings = solara.use_reactive(start)
    costs = solara.use_reactive(Costs())
    seconds = solara.use_reactive(1.0)
    is_open, set_open = solara.use_state(False)

    # Any change of the settings starts a new lesson, from its beginning.
    chosen = settings.value
    market = solara.use_memo(lambda: chosen.market(opening.market), [chosen])
    lesson = solara.use_memo(lambda: lesson_for(market, chosen), [chosen])
    position = solara.use_memo(lambda: solara.reactive(Position()), [chosen])
    number = position.value.number
    prices = costs.value
    shown = solara.use_memo(lambda: _show(lesson, number, prices), [chosen, number, prices])

    with solara.Div(classes=["page"]):
        solara.Title("market")
        solara.Style(_STYLE)
        with solara.Div(classes=["bar"]):
            Player(position, shown.is_last, seconds.value)
            PolicyMenu(settings)
            label = "Hide settings" if is_open else "Settings"
            solara.Button(label, on_click=lambda: set_open(not is_open), outlined=True)
        with solara.Div(classes=["under-bar"]):
            with solara.Div(classes=["view"]):
                solara.Text(shown.status, classes=["status"])
                solara.HTML(unsafe_innerHTML=shown.frame)
                solara.Text(shown.setting, classes=["setting"])
            # Closed, it is only hidden, so that it keeps whatever was being typed.
            with solara.Div(classes=["settings"] if is_open else ["settings", "closed"]):
                SettingsPanel(settings, costs, seconds, market)


def _show(lesson: Lesson, number: int, costs: Costs) -> Shown:
    with _DRAWING:
        return lesson.show(number, costs)
