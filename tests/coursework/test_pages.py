"""A student's page in Chromium: filled in, handed in by file and by line, and marked."""

import json
import re
import shutil
from pathlib import Path

import pytest
from chromium import PHONE, PROJECTOR, browser, needs_chromium
from test_sheets import KINDS, model_answers

pytestmark = [needs_chromium, pytest.mark.slow]

CLASS = "Ida Roe\nJon Lee\nKim Wu\nLou Diaz"
SMALLEST_TEXT = """() => Math.min(...[...document.querySelectorAll("main *")]
    .filter(element => element.checkVisibility())
    .map(element => parseFloat(getComputedStyle(element).fontSize)))"""
OVERFLOWS = """() => [document.documentElement, ...document.querySelectorAll(".table")]
    .some(element => element.scrollWidth > element.clientWidth)"""

# Chromium's race, lost every time: until `register()`, the first use of storage cuts it off.
# The real storage is left alone until the real IndexedDB answers, or this would run the race too.
SLOW_TO_REGISTER = """{
    const real = Object.getOwnPropertyDescriptor(window, "localStorage").get.bind(window);
    let storage = () => ({getItem: () => null, setItem() {}});
    let bound;
    const released = new Promise((resolve) => (window.register = resolve));
    const registered = Promise.all([released, indexedDB.databases()]).then(() => (storage = real));
    indexedDB.databases = () => registered;
    Object.defineProperty(window, "localStorage", {get: () => (bound ??= storage())});
    const listen = addEventListener;
    window.addEventListener = (type, listener) => {
        if (type === "storage") bound ??= storage();
        listen(type, listener);
    };
}"""
BLOCKS_SITE_DATA = 'Object.defineProperty(window, "localStorage", {get() { throw Error(); }})'
REFUSALS = {
    "no IndexedDB": "delete window.indexedDB",
    "an old IndexedDB": "delete IDBFactory.prototype.databases",
    "IndexedDB refuses": "indexedDB.databases = () => Promise.reject(new Error('denied'))",
}


def write(cli, options, names=CLASS, out="week", form="html"):
    Path("names.txt").write_text(names, encoding="utf-8")
    outcome = cli(
        "worksheet", *options.split(), "--names", "names.txt", "--format", form, "--out", out
    )
    assert outcome.code == 0, outcome.err
    return Path(out).resolve()


def opened(window, folder, stem):
    page = window.new_page()
    page.goto((folder / "sheets" / f"{stem}.html").as_uri())
    page.evaluate("restored")
    return page


def reload(page):
    page.reload()
    page.evaluate("restored")  # waits for the draft


def choose_pairs(field, text):
    partner = dict(re.findall(r"(\w\d)-(\w\d)", text))
    for menu in field.locator("select").all():
        menu.select_option(partner.get(menu.get_attribute("data-label"), "none"))


def fill_in(question, name, solution):
    """Enter the answer that the solutions give in words."""
    fields = question.locator("fieldset")
    if name == "stable":
        for index, matching in enumerate(solution.splitlines()):
            if index:
                question.get_by_role("button", name="Add another matching").click()
            choose_pairs(fields.nth(index), matching)
    elif name == "ada":
        rounds, proposals = re.findall(r"\d+", solution.splitlines()[-1])
        question.get_by_label("Rounds").fill(rounds)
        question.get_by_label("Proposals").fill(proposals)
    elif name == "lie":
        report = re.search("Reporting (.*?) gets", solution)[1].replace("\\", "").split(" > ")
        for place, choice in enumerate(report):
            question.locator("select").nth(place).select_option(choice)
    else:
        choose_pairs(fields.first, solution)
    if name == "da-women":
        for gainer in re.findall(r"\w\d", re.search(r"Better off: (.*?)\.", solution)[1]):
            fields.last.get_by_label(gainer).check()
    if name == "wages":
        for firm, wage in re.findall(r"(f\d)-w\d at (\d+)", solution):
            fields.last.get_by_label(firm).fill(wage)


def spoil(question, name, market):
    """Make a right answer wrong, in its second half if it has two."""
    menus = question.locator("select")
    if name in ("ada", "wages"):
        box = question.locator("input").last
        box.fill(str(int(box.input_value()) + 1))
    elif name == "da-women":
        question.get_by_role("checkbox", name="m1").check()
    elif name == "stable":
        for menu in question.locator("fieldset").last.locator("select").all():
            menu.select_option("")
    elif name == "lie":
        for menu in menus.all()[1:]:
            menu.select_option("")
        liar = re.search(r"everybody but (\w+)", question.inner_text())[1]
        menus.first.select_option({**market["men"], **market["women"]}[liar][-1])
    else:
        next(menu for menu in menus.all() if menu.input_value() != "none").select_option("none")


def results(cli, folder, answers):
    found = json.loads(cli("check", folder, answers, "--json").out)
    return {stem: [q["result"] for q in each["questions"].values()] for stem, each in found.items()}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_question_by_file_and_by_line(cli, kind):
    folder = write(cli, KINDS[kind])
    solutions = model_answers(write(cli, KINDS[kind], out="same", form="markdown"))
    names = json.loads((folder / "worksheet.json").read_text())["questions"]
    Path("files").mkdir()
    rows = ["Timestamp,Your answer"]
    with browser() as window:
        for stem in ("ida-roe", "jon-lee", "kim-wu"):
            page = opened(window, folder, stem)
            questions = page.locator(".question").all()
            for question, name, solution in zip(questions, names, solutions[stem], strict=True):
                if stem != "kim-wu":
                    fill_in(question, name, solution)
                if stem == "jon-lee":
                    market = json.loads((folder / "markets" / f"{stem}.json").read_text())
                    spoil(question, name, market)
            line = page.input_value("#line")
            reload(page)
            assert page.input_value("#line") == line
            if stem == "ida-roe":
                assert page.inner_text("#progress") == "Every question has an answer."
            with page.expect_download() as download:
                page.get_by_role("button", name="Save the answer file").click()
            assert download.value.suggested_filename == f"{stem}-answers.txt"
            download.value.save_as(f"files/upload ({len(rows)}).dat")
            rows.append(f'9:00,"{line}"')
    Path("responses.csv").write_text("\n".join(rows))

    words = {"ida-roe": "correct", "jon-lee": "wrong", "kim-wu": "missing", "lou-diaz": "missing"}
    wanted = {stem: [word] * len(names) for stem, word in words.items()}
    for answers in ("files", shutil.make_archive("site", "zip", "files"), "responses.csv"):
        assert results(cli, folder, answers) == wanted


def test_a_draft_outlasts_a_browser_that_is_slow_to_register_the_page(cli):
    folder = write(cli, "--questions ada")
    with browser() as window:
        page = opened(window, folder, "ida-roe")
        page.get_by_label("Rounds", exact=True).fill("2")
        page.get_by_label("Proposals", exact=True).fill("3")
        page.add_init_script(SLOW_TO_REGISTER)

        page.reload()
        page.get_by_label("Rounds", exact=True).fill("9")
        page.evaluate("register(); restored")
        assert "/1:2,3/" in page.input_value("#line")

        page.get_by_label("Rounds", exact=True).fill("4")
        page.reload()
        page.evaluate("register(); restored")
        assert "/1:4,3/" in page.input_value("#line")


@pytest.mark.parametrize("refusal", REFUSALS)
def test_a_draft_needs_no_indexeddb(cli, refusal):
    folder = write(cli, "--questions ada")
    with browser() as window:
        page = opened(window, folder, "ida-roe")
        page.get_by_label("Rounds", exact=True).fill("2")
        # A copy of the storage, as without IndexedDB the real one would be open to the race.
        draft = page.evaluate("Object.values(localStorage)[0]")
        copy = f"{{value: {{getItem: () => {json.dumps(draft)}}}}}"
        page.add_init_script(f"Object.defineProperty(window, 'localStorage', {copy})")
        page.add_init_script(REFUSALS[refusal])
        reload(page)
        assert page.get_by_label("Rounds", exact=True).input_value() == "2"


def test_two_tabs_of_a_sheet_share_its_draft(cli):
    folder = write(cli, "--questions stable,ada")
    with browser() as window:
        older = opened(window, folder, "ida-roe")
        older.get_by_role("button", name="Copy the line").click()
        older.locator("#done:not(:empty)").wait_for()
        newer = opened(window, folder, "ida-roe")
        newer.get_by_role("button", name="Add another matching").click()
        newer.locator("select").last.select_option("w1")

        older.get_by_text("Your answers have changed").wait_for()
        older.get_by_label("Rounds", exact=True).fill("2")
        reload(older)
        assert "/1:m4-w1/2:2,/" in older.input_value("#line")


def test_a_browser_that_keeps_no_draft_is_known_before_the_first_answer(cli):
    folder = write(cli, "--questions da,stable,ada")
    with browser() as window:
        page = opened(window, folder, "ida-roe")
        page.set_viewport_size(PHONE)
        assert page.inner_text("#draft").startswith("A draft of your answers stays")
        page.add_init_script(BLOCKS_SITE_DATA)
        reload(page)
        assert page.inner_text("#draft").startswith("This browser keeps no draft")
        assert page.locator("#draft").bounding_box()["y"] < PHONE["height"] / 2
        page.get_by_label("Rounds", exact=True).fill("2")
        assert "/3:2,/" in page.input_value("#line")


def test_empty_matchings_leave_the_file_and_the_line_alike(cli):
    folder = write(cli, "--questions stable")
    with browser() as window:
        page = opened(window, folder, "ida-roe")
        page.get_by_role("button", name="Add another matching").click()
        page.locator("select").last.select_option("w1")
        page.get_by_role("button", name="Add another matching").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Save the answer file").click()
        saved = Path(download.value.path()).read_text()
        assert saved == page.input_value("#line") + "\n"
    assert "/1:m4-w1/" in saved


def test_a_matching_of_nobody_is_named_in_the_note(cli):
    folder = write(cli, "--questions stable")
    with browser() as window:
        page = opened(window, folder, "ida-roe")
        choose_pairs(page.locator("fieldset"), "")
        Path("line.txt").write_text(page.input_value("#line"))
    marks = cli("check", folder, "line.txt", "--json").out
    assert "The empty matching is not stable." in marks


def test_an_impossible_answer_is_pointed_out_and_is_wrong(cli):
    folder = write(cli, "--questions da,ada,lie --size 5 --schools 3")
    with browser() as window:
        page = opened(window, folder, "ida-roe")
        notes = page.locator(".question .impossible")
        for menu in page.locator(".question").first.locator("select").all()[:3]:
            menu.select_option("s1")
        page.get_by_label("Rounds", exact=True).fill("\N{MINUS SIGN}1")
        page.get_by_label("Choice 1").select_option("s2")
        page.get_by_label("Choice 3").select_option("s2")
        assert [note.split(",")[0] for note in notes.all_inner_texts()] == [
            "s1 is chosen 3 times",
            "Rounds: write a whole number",
            "s2 is chosen 2 times",
        ]
        Path("line.txt").write_text(page.input_value("#line"))
    assert results(cli, folder, "line.txt") == {"ida-roe": ["wrong"] * 3}


def test_a_lie_that_pays_is_wrong_with_a_name_twice(cli):
    options = "--questions lie --size 5 --schools 3"
    folder = write(cli, options)
    (solution,) = model_answers(write(cli, options, out="same", form="markdown"))["ida-roe"]
    with browser() as window:
        page = opened(window, folder, "ida-roe")
        fill_in(page.locator(".question"), "lie", solution)
        menus = page.locator("select")
        menus.last.select_option(menus.first.input_value())
        Path("line.txt").write_text(page.input_value("#line"))
    assert results(cli, folder, "line.txt") == {"ida-roe": ["wrong"]}


def test_the_keyboard_alone_will_do(cli):
    folder = write(cli, "--questions stable,ada")
    with browser() as window:
        page = opened(window, folder, "ida-roe")
        for keys in ["w2", "w1", "w4", "w3"]:
            page.keyboard.press("Tab")
            page.keyboard.type(keys)
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")  # adds a matching, and goes to it
        page.keyboard.type("w1")
        for key in ["Tab"] * 5 + ["2", "Tab", "3", "Tab"]:
            page.keyboard.press(key)
        with page.expect_download() as download:
            page.keyboard.press("Enter")
        saved = Path(download.value.path()).read_text()
    assert "/1:m1-w2,m2-w1,m3-w4,m4-w3;m1-w1/2:2,3/check-" in saved


def test_any_name_stays_text_at_both_sizes_and_its_line_is_marked(cli):
    names = [
        "Maximiliana Featherstonehaugh-Cholmondeley-Wolfeschlegelsteinhausenbergerdorff",
        "שרה כהן",
        "अनिता शर्मा",
        '</script><img src=x onerror=alert(1)> "{start}" &amp;',
    ]
    folder = write(cli, "--size 8 --several-stable", "\n".join(names))
    stems = json.loads((folder / "worksheet.json").read_text("utf-8"))["students"]
    lines = []
    with browser() as window:
        for stem, name in stems.items():
            page = opened(window, folder, stem)
            assert page.inner_text("h1") == page.title() == f"Stable matching: {name}"
            for size in (PROJECTOR, PHONE):
                page.set_viewport_size(size)
                assert page.evaluate(SMALLEST_TEXT) >= 12 and not page.evaluate(OVERFLOWS)
            page.get_by_label("Rounds", exact=True).fill("99")
            page.get_by_label("Proposals", exact=True).fill("99")
            lines.append(page.input_value("#line"))
            page.emulate_media(media="print")
            assert not page.is_visible("#save") and page.inner_text("#printed-line") == lines[-1]
    Path("all.txt").write_text("\n".join(lines), encoding="ascii")
    marks = results(cli, folder, "all.txt")
    assert marks == {stem: ["missing", "wrong", "missing", "missing"] for stem in stems}
