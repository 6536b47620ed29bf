"""The replay page and the dashboard in headless Chromium."""

import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

from chromium import PHONE, PROJECTOR, browser, needs_chromium

from market import (
    Costs,
    Market,
    assign,
    compare,
    example,
    format_market,
    plots,
    random_market,
    write_market,
)

pytestmark = needs_chromium
NAME = "<img src=x onerror=alert(1)> $é$ {{ 1 + 1 }}"
AWKWARD = Market({NAME: ["</script>"]}, {"</script>": [NAME]}, labels={"men": "<b>him</b>"})
CITY = """# students
ann: elm > oak > pine
bob: oak > elm > pine
cy: oak > elm > pine

# schools
oak: ann > cy > bob
elm: bob > ann > cy
pine: bob > ann > cy"""

# Whether all of an element is in the window, with nothing else on top of any part of it.
IS_IN_PLAIN_SIGHT = """element => {
    const box = element.getBoundingClientRect();
    const shares = [0.02, 0.25, 0.5, 0.75, 0.98];
    const inside = box.width > 0 && box.left >= 0 && box.top >= 0
        && box.right <= innerWidth && box.bottom <= innerHeight;
    return inside && shares.every(across => shares.every(down => element.contains(
        document.elementFromPoint(box.left + across * box.width, box.top + down * box.height))));
}"""
# The classes of whatever has a scroll bar, in the direction "Width" or "Height".
SCROLLING = """way => [document.documentElement, ...document.querySelectorAll("body *")]
    .filter(element => element["scroll" + way] > element["client" + way] + 1)
    .filter(element => !element.parentElement
        || ["auto", "scroll"].includes(getComputedStyle(element).overflowY))
    .map(element => element.className || element.tagName)"""
# The size in pixels of each piece of text in an element.
TEXT_SIZES = """frame => [...frame.querySelectorAll("*")]
    .filter(element => [...element.childNodes].some(node => node.data?.trim()))
    .map(element => parseFloat(getComputedStyle(element).fontSize))"""


@contextmanager
def server(folder, *arguments):
    """Start `market app`, and yield a function that waits for it and returns its address."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    command = [sys.executable, "-m", "market", "app", *arguments, "--port", str(port), "--no-open"]
    with (folder / "server.log").open("w") as log:
        process = subprocess.Popen(
            command,
            stdout=log,
            stderr=log,
            cwd=folder,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        )

    def address():
        deadline = time.monotonic() + 120
        while True:
            assert process.poll() is None and time.monotonic() < deadline
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    return f"http://127.0.0.1:{port}"
            time.sleep(0.1)

    try:
        yield address
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    finally:
        process.kill()
        process.wait()
    assert "Traceback" not in (folder / "server.log").read_text()


def test_the_replay_and_the_dashboard(tmp_path):
    """One test, since parallel workers would each start a server and a browser of their own."""
    write_market(AWKWARD, tmp_path / "m.json")
    leave = ["--leave", "0.1:0"]  # too few for anybody to go
    with server(tmp_path, "m.json", *leave) as address, browser() as window:
        page = window.new_page()
        check_the_replay(page, tmp_path)
        check_the_replay_of_ttc(page, tmp_path)
        check_schools_with_several_places_fit(page, tmp_path)
        check_names_stay_text_in_the_replay(page, tmp_path)

        page.goto(address())
        check_names_stay_text_on_the_dashboard(page)
        check_the_papers_example_on_a_projector(page)
        check_prices(page)
        check_a_phone_in_another_tab(window.new_page(), address())
        expect_status(page, "Finished after 4 rounds")  # the other tab has changed nothing here
        check_boston_and_ttc_on_a_school_market(page)
        check_run_options(page)
        check_a_random_market(page)


def expect(locator):
    from playwright import sync_api

    sync_api.expect.set_options(timeout=60_000)
    return sync_api.expect(locator)


def press(page, name):
    """Press a button of the dashboard, without waiting for animations to end."""
    button = page.locator(f"button:has(:text-is('{name}'))")
    button.dispatch_event("click")


def enter(page, label, text):
    field = page.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")


def type_market(page, text):
    page.locator("textarea").first.fill(text)
    press(page, "Use this market")


def choose_policy(page, label):
    page.click(".policy")
    page.get_by_role("option", name=label, exact=True).dispatch_event("click")
    expect_status(page, "Press Step")


def expect_status(page, text):
    expect(page.locator(".status")).to_contain_text(text)


def expect_row(page, name, *values):
    expect(page.locator(f".counts:visible tr.{name} td")).to_have_text([*map(str, values)])


def frame(page):
    return page.locator(".frame:visible").inner_html()


def assert_in_plain_sight(page, *selectors):
    for selector in selectors:
        elements = page.locator(f"{selector}:visible").all()
        assert elements, selector
        for element in elements:
            page.wait_for_function(IS_IN_PLAIN_SIGHT, arg=element.element_handle(), timeout=10_000)


def assert_names_are_at_least(page, pixels):
    """Check all the frame's text, since any of it may have a name in it."""
    assert min(page.locator(".frame:visible").evaluate(TEXT_SIZES)) >= pixels


def assert_fits_a_projector(page, buttons, least_width):
    assert_in_plain_sight(page, buttons, ".pictures", ".lists", ".words")
    assert page.evaluate(SCROLLING, "Width") == page.evaluate(SCROLLING, "Height") == []
    widths = [image.bounding_box()["width"] for image in page.locator("figure:visible").all()]
    assert sum(widths) >= least_width
    assert_names_are_at_least(page, 14)


def assert_fits_a_phone(page, buttons):
    assert_in_plain_sight(page, buttons, "figure:first-child")
    assert page.evaluate(SCROLLING, "Width") == []
    assert page.locator("figure:visible").first.bounding_box()["width"] >= 350
    assert_names_are_at_least(page, 12)


def check_the_replay(page, folder):
    plots.save_animation(compare(example()), folder / "run.html")
    page.goto((folder / "run.html").as_uri())
    page.click("#step")
    expect_row(page, "preemptive_rejections", 0, 8)
    assert_fits_a_projector(page, "nav", least_width=800)
    page.set_viewport_size(PHONE)
    assert_fits_a_phone(page, "nav")
    page.set_viewport_size(PROJECTOR)

    page.locator("#slider").fill("3")
    page.click("#play")
    expect(page.locator("#round")).to_have_text("The outcome")
    expect_row(page, "proposals", 10, 7)
    assert_fits_a_projector(page, "nav", least_width=800)
    page.click("#back")
    expect(page.locator("#round")).to_have_text("Round 4 of 4")
    page.click("#back")
    expect_row(page, "rounds", 3, 2)
    page.click("#reset")
    expect_row(page, "rounds", 0, 0)


def check_the_replay_of_ttc(page, folder):
    plots.save_animation(assign(example(), "ttc"), folder / "ttc.html")
    page.goto((folder / "ttc.html").as_uri())
    page.click("#step")
    page.click("#step")
    expect(page.locator("#round")).to_have_text("Step 2 of 4")
    expect(page.locator(".messages:visible")).to_contain_text("Cycle m1 → w1 → m1: m1 gets w1")
    assert_fits_a_projector(page, "nav", least_width=550)


def check_schools_with_several_places_fit(page, folder):
    students = ["Alice", "Bruno", "Chloe"]
    schools = ["North", "South", "East"]
    market = Market(
        dict.fromkeys(students, schools), dict.fromkeys(schools, students), {"women": 3}
    )
    plots.save_animation(compare(market, ["boston"]), folder / "places.html")
    page.goto((folder / "places.html").as_uri())
    assert_fits_a_projector(page, "nav", least_width=800)


def check_names_stay_text_in_the_replay(page, folder):
    plots.save_animation(compare(AWKWARD), folder / "awkward.html")
    page.goto((folder / "awkward.html").as_uri())
    page.keyboard.press("ArrowRight")
    expect(page.locator("li:visible").first).to_have_text(f"{NAME} proposes to </script>")


def check_names_stay_text_on_the_dashboard(page):
    expect(page.locator(".lists th").first).to_have_text(f"{NAME}:")
    press(page, "Step")
    expect(page.locator(".messages li").first).to_have_text(f"{NAME} proposes to </script>")
    press(page, "Settings")
    expect(page.get_by_label("Leave (<b>him</b>:women)")).to_have_value("0.1:0")
    expect(page.get_by_text("<b>him</b> propose").first).to_be_visible()


def check_the_papers_example_on_a_projector(page):
    enter(page, "Leave (<b>him</b>:women)", "0")
    page.get_by_text("Type or paste a market").click()
    type_market(page, "al: xi\nbo: xii\n\nxi: bo > al")
    expect(page.get_by_text("line 2: 'xii' is not one of the women")).to_be_visible()
    type_market(page, format_market(example()))
    expect(page.locator(".lists th").first).to_have_text("m1:")
    page.locator(".v-slider [role=slider]").last.press("Home")  # the shortest pause
    press(page, "Hide settings")

    press(page, "Step")
    expect_row(page, "cost", 7, 15)
    expect(page.locator(".messages")).to_contain_text("w4 holds m4; rejects in advance")
    expect(page.locator("td.direct").first).to_have_css("text-decoration-line", "line-through")
    assert_fits_a_projector(page, ".player", least_width=800)
    assert_in_plain_sight(page, ".status", ".view")  # so there is no banner either
    first_round = frame(page)

    press(page, "Play")
    expect_status(page, "Finished after 4 rounds. At these prices DA is cheapest")
    assert_fits_a_projector(page, ".player", least_width=800)
    press(page, "Back")
    expect_status(page, "Round 4.")
    press(page, "Back")
    expect_status(page, "Round 3.")
    page.locator(".status").click()  # to leave the slider
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    expect_status(page, "Round 1.")
    assert frame(page) == first_round


def check_prices(page):
    press(page, "Play")
    expect_status(page, "Finished")
    press(page, "Settings")
    enter(page, "Pre-emptive rejection", "-1")
    expect(page.get_by_text("must be a finite number, 0 or more")).to_be_visible()
    enter(page, "Pre-emptive rejection", "0.25")
    expect_row(page, "cost", 15, 12)


def check_a_phone_in_another_tab(page, address):
    page.set_viewport_size(PHONE)
    page.goto(address)
    expect_status(page, "Press Step")
    expect(page.locator(".settings")).to_be_hidden()
    assert_in_plain_sight(page, ".player", ".status", "figure:first-child")
    press(page, "Settings")
    page.get_by_text("Type or paste a market").click()
    assert page.evaluate(SCROLLING, "Width") == []
    type_market(page, CITY)
    expect(page.locator(".lists th").first).to_have_text("ann:")
    press(page, "Hide settings")
    page.get_by_role("button", name="Step").click()
    expect_status(page, "Round 1.")
    assert_fits_a_phone(page, ".player")
    page.locator(".counts").scroll_into_view_if_needed()
    assert_in_plain_sight(page, ".player")
    page.close()


def check_boston_and_ttc_on_a_school_market(page):
    type_market(page, CITY)
    expect(page.get_by_text("students propose").first).to_be_visible()
    press(page, "Hide settings")
    choose_policy(page, "Boston")
    menu = page.get_by_role("option", include_hidden=True).all_text_contents()
    assert menu[:4] == ["DA", "ADA", "Boston", "TTC"]
    press(page, "Step")
    expect(page.locator(".messages")).to_contain_text("oak accepts cy (the seat is final)")
    assert_fits_a_projector(page, ".player", least_width=800)

    choose_policy(page, "TTC")
    press(page, "Step")
    expect(page.locator("td.cycle")).to_have_text(["elm", "oak", "ann", "bob"])
    assert_fits_a_projector(page, ".player", least_width=550)
    press(page, "Play")
    expect_status(page, "Finished after 2 steps.")
    press(page, "Back")
    expect(page.locator(".messages")).to_contain_text("cy gets pine")
    expect_status(page, "Step 2 of 2.")
    press(page, "Reset")
    expect_status(page, "Press Step")
    choose_policy(page, "ADA")


def check_run_options(page):
    press(page, "Settings")
    enter(page, "Pace (0 to 1)", "0")
    expect(page.get_by_text("must be above 0")).to_be_visible()
    enter(page, "Deadline (round)", "1")
    expect(page.locator(".setting")).to_contain_text("deadline 1")
    press(page, "Step")
    expect_status(page, "Round 1.")
    press(page, "Step")
    expect_status(page, "The market closed after 1 round. DA and ADA did not finish")


def check_a_random_market(page):
    enter(page, "Seed", "12")  # after the end, and with no Reset
    expect_status(page, "Press Step")
    press(page, "Play")
    market = random_market(8, correlation=0.5, seed=12)
    both = compare(market, costs=Costs(preemptive=0.25), deadline=1)
    expect_status(page, both.verdict)
    expect_row(page, "preemptive_rejections", 0, both["ada"].preemptive_rejections)
