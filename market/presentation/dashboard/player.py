"""Back, Play, Step and Reset, and the arrow keys."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import solara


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
        ArrowKeys(event_move=move)


@solara.component_vue("arrow_keys.vue")
def ArrowKeys(event_move: Callable[[int], None]) -> None:
    """Report the left arrow key as -1, and the right as 1."""
