"""The dashboard's page: a bar of buttons over one round, with the settings behind a button."""

import threading
from collections.abc import Callable
from dataclasses import replace
from importlib.resources import files
from typing import NamedTuple

import solara

from market.costs.prices import Costs
from market.files.doubts import is_warning
from market.presentation.dashboard.controls import PolicyMenu, SettingsPanel
from market.presentation.dashboard.launch import get_opening
from market.presentation.dashboard.lesson import TTC, Settings, lesson_for
from market.presentation.plots.frames import frame_style
from market.presentation.text.markup import sentence_html
from market.problem.market import Market

_STYLE = frame_style() + (files(__package__) / "page.css").read_text(encoding="utf-8")


@solara.component
def Layout(children: list[solara.Element]) -> None:
    """Give the page the whole window. Solara looks for this name, or else adds its own margins."""
    solara.Div(children=children)


@solara.component
def Page() -> None:
    """Lay out the controls and the run. Each browser tab has its own."""
    opening = get_opening()
    start = Settings(
        propose=opening.propose,
        conditions=opening.conditions,
        seed=opening.seed,
        random=opening.random,
    )
    if opening.market.housing:
        start = replace(start, policy=TTC)
    settings = solara.use_reactive(start)
    costs = solara.use_reactive(Costs())
    seconds = solara.use_reactive(1.0)
    is_open, set_open = solara.use_state(False)

    # Any change of the settings starts a new lesson, from its beginning.
    chosen = settings.value
    market, warnings = solara.use_memo(lambda: _market_and_warnings(chosen), [chosen])
    lesson = solara.use_memo(lambda: lesson_for(market, chosen), [chosen])
    position = solara.use_memo(lambda: solara.reactive(Position()), [chosen])
    number = position.value.number
    prices = costs.value
    shown = solara.use_memo(lambda: lesson.show(number, prices), [chosen, number, prices])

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
                for warning in warnings:
                    solara.HTML(unsafe_innerHTML=sentence_html(warning, market), classes=["doubt"])
                solara.HTML(unsafe_innerHTML=shown.frame)
                solara.HTML(unsafe_innerHTML=shown.setting, classes=["setting"])
            # Closed, it is only hidden, so that it keeps whatever was being typed.
            with solara.Div(classes=["settings"] if is_open else ["settings", "closed"]):
                SettingsPanel(settings, costs, seconds, market)


def _market_and_warnings(settings: Settings) -> tuple[Market, list[str]]:
    """Only a typed market has warnings here. The command has printed the opening one's."""
    said: list[str] = []
    market = settings.market(get_opening().market, report=said.append)
    return market, [line for line in said if is_warning(line)]


# Back, Play, Step and Reset, and their keys


class Position(NamedTuple):
    """Which round or step is shown, and whether the next will follow by itself."""

    number: int = 0
    playing: bool = False


@solara.component
def Player(position: solara.Reactive[Position], is_last: bool, seconds: float) -> None:
    """Move the position. While playing, wait this many seconds after each round is drawn."""
    now = position.value
    is_playing = now.playing and not is_last

    def move(by: int) -> None:
        is_off_the_end = by > 0 and is_last
        if not is_off_the_end:
            position.set(Position(max(now.number + by, 0)))

    def play_or_pause() -> None:
        number = 0 if is_last else now.number
        position.set(Position(number, playing=not is_playing))

    def play_on() -> None:
        if position.peek() == now:  # or a button was pressed just as the time ran out
            position.set(Position(now.number + 1, playing=True))

    def start_timer() -> Callable[[], None]:
        timer = threading.Timer(seconds, play_on)
        timer.daemon = True
        if is_playing:
            timer.start()
        return timer.cancel  # Solara calls this before the next one, and when the tab closes

    solara.use_effect(start_timer, dependencies=[position, now, is_playing, seconds])
    with solara.Div(classes=["player"]):
        solara.Button("Back", on_click=lambda: move(-1), disabled=now.number == 0)
        solara.Button("Pause" if is_playing else "Play", on_click=play_or_pause)
        solara.Button("Step", on_click=lambda: move(1), disabled=is_last, color="primary")
        solara.Button("Reset", on_click=lambda: position.set(Position()))
        StepKeys(event_move=move)


@solara.component_vue("step_keys.vue")
def StepKeys(event_move: Callable[[int], None]) -> None:
    """Report the left arrow key and PageUp as -1, and the right and PageDown as 1."""
