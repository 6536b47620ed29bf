"""The dashboard's controls for the market, the policy and the prices.

A box to type in gets a `value` to start from, and the browser then owns its text. Solara's own
boxes are set back to the server's text whenever the page is redrawn, as it is all through Play.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import solara

from market.costs.prices import Costs
from market.errors import MarketError, check_whole, plain
from market.files.notation.format_text import format_market
from market.presentation.dashboard.launch import get_opening
from market.presentation.dashboard.lesson import OPENING, RANDOM, TTC, TYPED, Settings
from market.presentation.plots.moments import drawable
from market.problem.examples import example
from market.problem.market import Market
from market.problem.side import SIDES
from market.simulation.machinery.conditions import RUN_OPTIONS, RunOption, Shares
from market.simulation.machinery.specs import policy_label

_POLICIES = (
    "da",
    "ada",
    "boston",
    TTC,
    "adaptive-boston",
    "partial:0.25",
    "partial:0.5",
    "partial:0.75",
    "margin:0.1",
    "margin:0.1:4",
    "standing:1.5:0",
)
_LABEL_OF_POLICY = {policy: policy_label(policy) for policy in _POLICIES} | {TTC: "TTC"}
_POLICY_BY_LABEL = {label: policy for policy, label in _LABEL_OF_POLICY.items()}
_PRICE_LABELS = {
    "proposal": "Proposal",
    "direct": "Direct rejection",
    "preemptive": "Pre-emptive rejection",
    "announcement": "Announcement",
    "round": "Round",
    "unmatched": "Unmatched person",
    "blocking": "Blocking pair",
    "recall": "Recall",
    "refusal": "Refusal",
}
_MOST_PEOPLE = 50


def _change(state: solara.Reactive[Any], **changes: Any) -> None:
    """Change some fields of the settings or the costs. Solara redraws whatever shows them."""
    state.set(replace(state.value, **changes))


@solara.component
def PolicyMenu(settings: solara.Reactive[Settings]) -> None:
    """Choose what is shown beside DA, or TTC."""

    def pick(label: str) -> None:
        _change(settings, policy=_POLICY_BY_LABEL[label])

    with solara.Div(classes=["policy"]):
        solara.v.Select(
            label="Policy",
            items=list(_POLICY_BY_LABEL),
            v_model=_LABEL_OF_POLICY[settings.value.policy],
            on_v_model=pick,
            dense=True,
            outlined=True,
            hide_details=True,
            menu_props={"maxHeight": "90vh", "offsetY": True},
        )


@solara.component
def SettingsPanel(
    settings: solara.Reactive[Settings],
    costs: solara.Reactive[Costs],
    seconds: solara.Reactive[float],
    market: Market,
) -> None:
    """Hold every other control. `market` is the one on the screen, and lends its labels."""
    is_ttc = settings.value.policy == TTC

    with solara.Card("Market"):
        _market_menu(settings)
        TypedMarket(settings)
        _proposers_menu(settings, market, disabled=is_ttc)
        solara.Text("A random market's settings:")
        _random_market_controls(settings)
    if is_ttc:
        with solara.Card():
            solara.Text("Nobody proposes in TTC, so it has no run options or prices.")
    else:
        TimeControls(settings, market)
        PriceControls(costs)
    with solara.Card("Play"):
        solara.SliderFloat(f"Pause: {seconds.value:g} s", seconds, min=0.1, max=5, step=0.1)


def _market_menu(settings: solara.Reactive[Settings]) -> None:
    now = settings.value
    titles = {OPENING: get_opening().title, RANDOM: "A random market"}
    if now.typed:
        titles[TYPED] = "The typed market"
    items = [{"text": title, "value": source} for source, title in titles.items()]

    def pick(source: str) -> None:
        _change(settings, source=source)

    solara.v.Select(label="Market", items=items, v_model=now.source, on_v_model=pick)


def _side_labels(market: Market) -> list[str]:
    """Return what the market calls its sides, made different if they are the same."""
    first, second = (plain(side.label) for side in market.sides())
    if first == second:
        return [f"first {first}", f"second {second}"]
    return [first, second]


def _proposers_menu(settings: solara.Reactive[Settings], market: Market, disabled: bool) -> None:
    now = settings.value
    labels = [f"{label} propose" for label in _side_labels(market)]
    items = [{"text": label, "value": side} for label, side in zip(labels, SIDES, strict=True)]

    def pick(side: str) -> None:
        _change(settings, propose=side)

    solara.v.Select(
        label="Proposers", items=items, v_model=now.propose, on_v_model=pick, disabled=disabled
    )


def _random_market_controls(settings: solara.Reactive[Settings]) -> None:
    now = settings.value.random
    # The command may have given each side a correlation. The slider sets both, and starts at his.
    correlations = now.correlation if isinstance(now.correlation, tuple) else (now.correlation,)
    opening = get_opening().random
    most = max(_MOST_PEOPLE, opening.men, opening.women, opening.list_length or 0)

    def use_random(**changes: Any) -> None:
        _change(settings, source=RANDOM, random=replace(settings.value.random, **changes))

    solara.SliderInt(
        f"Men: {now.men}",
        value=now.men,
        min=1,
        max=most,
        on_value=lambda men: use_random(men=men),
    )
    solara.SliderInt(
        f"Women: {now.women}",
        value=now.women,
        min=1,
        max=most,
        on_value=lambda women: use_random(women=women),
    )
    solara.SliderFloat(
        f"Correlation: {_as_typed(now.correlation)}",
        value=correlations[0],
        min=0,
        max=1,
        step=0.05,
        on_value=lambda correlation: use_random(correlation=correlation),
    )
    solara.SliderInt(
        f"List length: {now.list_length or 'all'}",
        value=now.list_length or 0,
        min=0,
        max=most,
        on_value=lambda length: use_random(list_length=length or None),
    )
    Number(
        "Seed",
        value=now.seed,
        accept=lambda seed: use_random(seed=check_whole(seed, "The seed")),
    )


@solara.component
def TypedMarket(settings: solara.Reactive[Settings]) -> None:
    """Take a market as lists or JSON. If it cannot be read, say why and keep the old one."""
    starting_text = solara.use_reactive(solara.use_memo(_starting_text, dependencies=[]))
    draft = solara.use_ref(starting_text.value)
    fault = solara.use_reactive("")

    def use() -> None:
        try:
            settings.set(settings.value.with_typed(draft.current))
            fault.set("")
        except MarketError as error:
            fault.set(str(error))

    def edited(_box: object, _event: str, text: str) -> None:
        draft.current = text

    def recall(kept: str) -> None:
        starting_text.set(kept)
        draft.current = kept
        use()

    now = settings.value
    in_use = now.typed if now.source == TYPED else ""
    TabMemory(slot_name=get_opening().launch_id, text=in_use, event_recall=recall)
    with solara.Details("Type or paste a market"):
        box = solara.v.Textarea(
            label="Lists", value=starting_text.value, rows=8, error_messages=fault.value
        )
        solara.v.use_event(box, "input", edited)
        solara.Button("Use this market", on_click=use)


@solara.component_vue("tab_memory.vue")
def TabMemory(slot_name: str, text: str, event_recall: Callable[[str], None]) -> None:
    """Keep some text in the browser's tab, and hand it back after a reload."""


def _starting_text() -> str:
    """Return the opening market's lists, or the example's if those are too long to edit."""
    market = get_opening().market
    if not drawable(market):
        market = example()
    return format_market(market)


@solara.component
def TimeControls(settings: solara.Reactive[Settings], market: Market) -> None:
    """Set the run options and the run's seed. A blank is no limit, or no set round."""

    # Not functools.partial: Solara would take each for a new function, and redraw every box.
    def setter(name: str) -> Callable[[Any], None]:
        def set_option(value: Any) -> None:
            conditions = replace(settings.value.conditions, **{name: value})
            _change(settings, conditions=conditions)

        return set_option

    def set_seed(value: Any) -> None:
        _change(settings, seed=check_whole(value, "The seed"))

    values = settings.value.conditions.as_dict()
    sides = ":".join(_side_labels(market))
    with solara.Card("Time and behaviour"), solara.GridFixed(2):
        for name, option in RUN_OPTIONS.items():
            label = option.label.replace("men:women", sides)
            if option.kind is bool:
                solara.Checkbox(label=label, value=values[name], on_value=setter(name))
            else:
                Number(label, values[name], setter(name), option)
        Number("Seed of the run", settings.value.seed, set_seed)


@solara.component
def PriceControls(costs: solara.Reactive[Costs]) -> None:
    """Set the prices. They re-price the run on the screen without restarting it."""

    def setter(name: str) -> Callable[[float], None]:
        def set_price(price: float) -> None:
            _change(costs, **{name: price})

        return set_price

    with solara.Card("Prices"), solara.GridFixed(2):
        for name, label in _PRICE_LABELS.items():
            Number(label, getattr(costs.value, name), setter(name))


@solara.component
def Number(
    label: str,
    value: Shares | None,
    accept: Callable[[Any], None],
    option: RunOption | None = None,
) -> None:
    """Take a number, or None for a blank. If `accept` refuses it, say why and keep the old one.

    The box of a run `option` that goes by side also takes two numbers, as in 0.1:0.
    """
    starting_text = solara.use_memo(lambda: _as_typed(value), dependencies=[])
    fault = solara.use_reactive("")

    read: Callable[[str], Any] = float
    hint = "Type a number, such as 0.5."
    if option is not None and option.is_per_side:
        read = option.read
        hint = "Type a number, or two such as 0.1:0."

    def entered(_box: object, _event: str, typed: str) -> None:
        is_blank = not typed.strip()
        try:
            accept(None if is_blank else read(typed))
            fault.set("")
        except ValueError as error:
            if isinstance(error, MarketError) and not is_blank:
                fault.set(str(error))
            else:
                fault.set(hint)

    box = solara.v.TextField(
        label=label, value=starting_text, error_messages=fault.value, hide_details="auto"
    )
    solara.v.use_event(box, "change", entered)  # on Enter, or on leaving the box


def _as_typed(value: Shares | None) -> str:
    if value is None:
        return ""
    if isinstance(value, tuple):
        return ":".join(_as_typed(part) for part in value)
    return f"{value:.15g}"
