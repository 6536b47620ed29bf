"""Long, right-to-left and hostile names in Chromium, on a projector and on a phone."""

import random

import pytest
from chromium import PHONE, PROJECTOR, browser, needs_chromium
from test_browser import (
    SCROLLING,
    assert_fits_a_projector,
    assert_in_plain_sight,
    assert_names_are_at_least,
    enter,
    expect,
    expect_row,
    expect_status,
    press,
    server,
    type_market,
)

from market import Market, assign, compare, format_market, plots, random_market, simulate

pytestmark = [needs_chromium, pytest.mark.slow]


def shuffled(men, women, places=1, labels=None):
    rng = random.Random(1)
    his = {man: rng.sample(women, len(women)) for man in men}
    hers = {woman: rng.sample(men, len(men)) for woman in women}
    return Market(his, hers, {"women": places}, labels=labels)


STUDENTS = [
    "Amelia Richardson",
    "Benjamin Okonkwo",
    "Charlotte Fitzgerald",
    "Dimitri Papadopoulos",
    "Eleanor Whitaker",
    "Francisco Hernandez",
]
SCHOOLS = shuffled(STUDENTS, ["Northfield Academy", "Riverside High School", "St Bede's"], 2)
FIVE = shuffled(["Ann", "Bob", "Cam", "Dan", "Wes"], ["Amy", "Mia", "Zoe", "Eve", "Pam"])
HEBREW = shuffled(["אברהם", "יצחק", "محمد علي"], ["שרה", "רבקה", "רחל 2"])
INDIC = shuffled(["अमित शर्मा", "สมชาย ใจดี"], ["प्रिया", "สุดารัตน์"])
HOSTILE = shuffled(
    ["<img src=x onerror=alert(1)> {{ 1 + 1 }}", "W" * 70, "a\u202eb"],
    ["</script>", '"><svg onload=alert(1)>', "<b>שרה"],
    labels={"men": "<style>", "women": "L" * 50},
)
MARKETS = [SCHOOLS, HEBREW, INDIC, HOSTILE]
HOUSES = "una (owns red): blue > red\nvic (owns blue): red\nzed: red > bleu"

# Any text that sticks out of its box, or out of the window.
CUT_OFF = """frame => [...frame.querySelectorAll(".person, th, td, li, figcaption, .side")]
    .filter(element => element.scrollWidth > element.clientWidth + 1
        || element.getBoundingClientRect().left < 0
        || element.getBoundingClientRect().right > innerWidth)
    .map(element => element.textContent)"""
# For each curve of a kind, the names in the boxes that its two ends are level with.
JOINED = """(drawing, kind) => [...drawing.querySelectorAll(`g.${kind} .curve`)].map(curve =>
    [0, curve.getTotalLength()].map((length, side) => {
        const {y} = curve.getPointAtLength(length).matrixTransform(curve.getScreenCTM());
        return [...drawing.querySelectorAll(".people")[side].children]
            .find(box => box.getBoundingClientRect().bottom > y)
            .querySelector(".name").textContent;
    }))"""
# Where each of some words first stands in an element, as its distance from the left.
LEFT_EDGES = """(element, words) => words.map(word => {
    const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    while (!texts.nextNode().data.includes(word));
    const range = new Range();
    const start = texts.currentNode.data.indexOf(word);
    range.setStart(texts.currentNode, start);
    range.setEnd(texts.currentNode, start + word.length);
    return range.getBoundingClientRect().left;
})"""


@pytest.fixture(scope="module")
def window():
    with browser() as window:
        yield window


@pytest.fixture
def page(window):
    page = window.new_page()
    yield page
    page.close()


@pytest.fixture
def show(page, tmp_path):
    """Open a replay, and yield the number of each frame while it is on the screen."""

    def frames(runs):
        plots.save_animation(runs, tmp_path / "run.html", overwrite=True)
        page.goto((tmp_path / "run.html").as_uri())
        for number in range(page.locator("section").count()):
            expect(page.locator("#slider")).to_have_value(str(number))
            yield number
            page.keyboard.press("PageDown")

    return frames


def assert_is_legible(page):
    assert_names_are_at_least(page, 12)
    assert page.locator(".frame:visible").evaluate(CUT_OFF) == []
    assert page.evaluate(SCROLLING, "Width") == []
    assert page.locator(".frame img, .frame script, .frame style").count() == 0


def joined_by(page, kind):
    return sorted(map(tuple, page.locator(".drawing:visible").evaluate(JOINED, kind)))


@pytest.mark.parametrize("size", [PROJECTOR, PHONE])
@pytest.mark.parametrize("market", MARKETS)
def test_every_name_is_legible_in_every_frame(page, show, market, size):
    page.set_viewport_size(size)
    for runs in (compare(market), assign(market, "ttc")):
        for _ in show(runs):
            assert_is_legible(page)
        names = page.locator(".name:visible").all_text_contents()
        assert set(names) == {
            name.replace("\u202e", r"\u202e") for name in [*market.men, *market.women]
        }


@pytest.mark.parametrize("size", [PROJECTOR, PHONE])
def test_lines_join_the_right_people_however_names_wrap(page, show, size):
    page.set_viewport_size(size)
    result = simulate(SCHOOLS, "ada")
    for number in show(result):
        sent = list(result.log.filter(round=number)) if 1 <= number <= result.rounds else []
        asked = [(each.sender, each.recipient) for each in sent if each.kind == "proposal"]
        told = [(each.recipient, each.sender) for each in sent if each.kind == "direct_rejection"]
        assert joined_by(page, "proposal") == sorted(asked)
        assert joined_by(page, "direct_rejection") == sorted(told)
    assert joined_by(page, "held") == sorted(result.pairs)


def test_five_a_side_fits_a_projector(page, show):
    for _ in show(compare(FIVE)):
        assert_fits_a_projector(page, "nav", least_width=800)


def test_a_school_round_has_the_answers_in_view(page, show):
    for _ in show(compare(SCHOOLS)):
        assert_in_plain_sight(page, ".pictures", ".messages")


def test_hebrew_names_keep_the_order_of_the_arrows(page, show):
    frames = show(assign(Market({"אברהם": ["שרה"]}, {"שרה": ["אברהם"]}), "ttc"))
    next(frames), next(frames)
    line = page.locator("li:visible").first
    man, arrow, woman = line.evaluate(LEFT_EDGES, ["אברהם", "→", "שרה"])
    assert man < arrow < woman


def test_totals_are_legible_on_a_phone(page, show):
    page.set_viewport_size(PHONE)
    frames = show(compare(random_market(30, seed=1)))
    next(frames), next(frames)
    expect(page.locator(".totals:visible > p").first).to_contain_text("too many to draw")
    assert_is_legible(page)
    page.keyboard.press("PageUp")
    expect(page.locator("#round")).to_contain_text("Round 0")


def test_the_dashboard(page, tmp_path):
    arguments = ["--random", "20", "--correlation", "1", "--seed", "7"]
    with server(tmp_path, *arguments) as address:
        page.goto(address())
        press(page, "Settings")
        check_the_controls_start_at_the_commands_market(page)
        check_typing_during_play(page)
        check_names_on_the_dashboard(page)
        check_a_pasted_housing_market(page)


def check_the_controls_start_at_the_commands_market(page):
    expect(page.get_by_label("Seed", exact=True)).to_have_value("7")
    enter(page, "Seed", "8")
    expect(page.locator(".setting")).to_have_text(str(random_market(20, correlation=1, seed=8)))


def check_typing_during_play(page):
    press(page, "Play")
    price = page.get_by_label("Pre-emptive rejection", exact=True)
    price.clear()
    for letter in "0.25":
        price.press_sequentially(letter)
        expect(page.locator(".status")).not_to_have_text(page.locator(".status").inner_text())
    expect(price).to_have_value("0.25")
    price.press("Enter")
    press(page, "Reset")
    expect_status(page, "Press Step")
    page.keyboard.press("PageDown")
    expect_row(page, "cost", 39, 39)
    page.keyboard.press("PageDown")
    expect_row(page, "cost", 76, 76)


def check_names_on_the_dashboard(page):
    page.get_by_text("Type or paste a market").click()
    for market in [*MARKETS, FIVE]:
        type_market(page, format_market(market))
        expect(page.locator(".name").first).to_have_text(market.men.names[0])
        press(page, "Step")
        expect_status(page, "Round 1.")
        assert_is_legible(page)
        press(page, "Hide settings")
        expect(page.locator(".settings")).to_be_hidden()
        for size in (PHONE, PROJECTOR):
            page.set_viewport_size(size)
            assert_is_legible(page)
        if market is FIVE:
            assert_fits_a_projector(page, ".player", least_width=800)
        press(page, "Settings")


def check_a_pasted_housing_market(page):
    type_market(page, HOUSES)
    for _ in ("as pasted", "after a reload"):
        expect(page.locator("figcaption")).to_have_text(["TTC, before step 1"])
        expect(page.locator(".doubt").first).to_contain_text("nobody owns 'bleu'")
        expect(page.locator(".person small").first).to_have_text("owns red")
        page.reload()
    press(page, "Settings")
    page.get_by_text("Type or paste a market").click()
    expect(page.locator("textarea").first).to_have_value(HOUSES)
