"""The dashboard's controls for the market, the policy and the prices."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import solara

from market.costs.prices import Costs
from market.errors import MarketError, check_whole, plain
from market.files.notation.format_text import format_market
from market.files.read import parse_market
from market.presentation.dashboard.launch import get_opening
from market.presentation.dashboard.lesson import TTC, Settings
from market.presentation.plots.moments import drawable
from market.problem.examples import example
from market.problem.market import Market
from market.problem.side import SIDES
from market.simulation.machinery.conditions import RUN_OPTIONS, RunOption, Shares
from market.simulation.machinery.specs import policy_label

_RANDOM = "A random market"
_TYPED = "The typed market"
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

    def use_typed(text: str) -> None:
        _change(settings, random=False, typed=text)

    with solara.Card("Market"):
        _market_menu(settings)
        TypedMarket(accept=use_typed)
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
    opening_title = get_opening().title
    titles = [opening_title, _RANDOM]
    if now.typed:
        titles.append(_TYPED)

    if now.random:
        shown = _RANDOM
    elif now.typed:
        shown = _TYPED
    else:
        shown = opening_title

    def pick(title: str) -> None:
        typed = "" if title == opening_title else now.typed
        _change(settings, random=title == _RANDOM, typed=typed)

    solara.Select("Market", values=titles, value=shown, on_value=pick)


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
    now = settings.value

    def use_random(**changes: Any) -> None:
        _change(settings, random=True, **changes)

    solara.SliderInt(
        f"Men: {now.men}",
        value=now.men,
        min=1,
        max=_MOST_PEOPLE,
        on_value=lambda men: use_random(men=men),
    )
    solara.SliderInt(
        f"Women: {now.women}",
        value=now.women,
        min=1,
        max=_MOST_PEOPLE,
        on_value=lambda women: use_random(women=women),
    )
    solara.SliderFloat(
        f"Correlation: {now.correlation:g}",
        value=now.correlation,
        min=0,
        max=1,
        step=0.05,
        on_value=lambda correlation: use_random(correlation=correlation),
    )
    solara.SliderInt(
        f"List length: {now.list_length or 'all'}",
        value=now.list_length,
        min=0,
        max=_MOST_PEOPLE,
        on_value=lambda length: use_random(list_length=length),
    )
    Number(
        "Seed",
        value=now.market_seed,
        accept=lambda seed: use_random(market_seed=check_whole(seed, "The seed")),
    )


@solara.component
def TypedMarket(accept: Callable[[str], None]) -> None:
    """Take a market as lists or JSON. If it cannot be read, say why and keep the old one."""
    starting_text = solara.use_memo(_starting_text, dependencies=[])
    text = solara.use_reactive(starting_text)
    fault = solara.use_reactive("")

    def use() -> None:
        try:
            parse_market(text.value, source="")  # only to see that it can be read
            fault.set("")
            accept(text.value)
        except MarketError as error:
            fault.set(str(error))

    with solara.Details("Type or paste a market"):
        solara.InputTextArea(
            "Lists", text, continuous_update=True, rows=8, error=fault.value or False
        )
        solara.Button("Use this market", on_click=use)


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
    text = solara.use_reactive(_as_typed(value))
    fault = solara.use_reactive("")

    read: Callable[[str], Any] = float
    hint = "Type a number, such as 0.5."
    if option is not None and option.is_per_side:
        read = option.read
        hint = "Type a number, or two such as 0.1:0."

    def entered(typed: str) -> None:
        text.set(typed)
        is_blank = not typed.strip()
        try:
            accept(None if is_blank else read(typed))
            fault.set("")
        except ValueError as error:
            if isinstance(error, MarketError) and not is_blank:
                fault.set(str(error))
            else:
                fault.set(hint)

    solara.InputText(label, text.value, on_value=entered, error=fault.value or False)


def _as_typed(value: Shares | None) -> str:
    if value is None:
        return ""
    if isinstance(value, tuple):
        return ":".join(_as_typed(part) for part in value)
    return f"{value:.15g}"
