"""The page of a plan, in a real browser. With BNB_NEEDS_BROWSER set, a missing browser is a failure."""

import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import bnb
from tests.commands import run, write_text
from tests.plant_schedules import weekend, works
from tests.schedules import CLOCK_CHANGES, across_a_change_of_the_clocks, by_hand

pytestmark = pytest.mark.filterwarnings("ignore::bnb.InputNote")

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
TRICK = "</script><img src=x onerror=alert(1)><!--$chart"
SHOP = f"""Order,Work center,Hours,Release date,Due date
WO-1,Saw,6,2027-03-05 08:00,2027-03-05 12:00
WO-1,Mill,4,2027-03-05 08:00,2027-03-05 12:00
WO-12,Mill,3,2027-03-05 08:00,2027-03-09 16:00
{TRICK},<b>Booth</b>,5,2027-03-05 08:00,2027-03-05 12:00
"""


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("BNB_NEEDS_BROWSER") else pytest.skip)("no Chromium is on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def opened(browser, folder):
    """Opens plan.html with no network. It must ask for nothing else, and raise no error or dialog."""
    contexts, troubles = [], []

    def open_page(**device):
        contexts.append(browser.new_context(offline=True, **device))
        page = contexts[-1].new_page()
        page.on("request", lambda request: request.url.endswith("plan.html") or troubles.append(request))
        for event in ("pageerror", "console", "dialog"):
            page.on(event, lambda trouble: troubles.append(trouble))
        page.goto((folder / "plan.html").as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not troubles


@pytest.fixture
def page(opened):
    ending = run(
        "solve", write_text("shop.csv", SHOP), "--hours", "Mon-Fri 08:00-16:00", "--plot", "plan.html"
    )
    assert ending.status == 0
    return opened()


def cells(page, title):
    rows = page.locator("section", has=page.get_by_role("heading", name=re.compile(title))).locator(
        "tbody tr"
    )
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")


def drawn(page, shape):
    """Its left edge and its width, once the chart has caught up."""
    page.evaluate("new Promise(requestAnimationFrame)")
    return tuple(float(page.locator(shape).get_attribute(name)) for name in ("x", "width"))


def bar(task):
    return f"[data-task='{task}']"


def sheets_of(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))


def plot_a_queue(count):
    """Jobs of one length, which follow each other on one machine."""
    bnb.plot(by_hand(bnb.problem([1] * count), range(count), [0] * count), "plan.html")


def test_it_has_the_summary_the_chart_and_the_tables(page):
    expect(page.locator("dd").first).to_contain_text("2 of 3")
    assert (page.locator(".bar").count(), page.locator(".bar.late").count()) == (4, 3)
    assert cells(page, "Late orders") == [
        ["WO-1", "2027-03-05 12:00", "2027-03-08 10:00", "6 h", "", ""],
        [TRICK, "2027-03-05 12:00", "2027-03-05 13:00", "1 h", "", ""],
    ]
    assert [row[:4] for row in cells(page, "Load$")][:2] == [
        ["Saw", "1", "6 h", "60%"],
        ["Mill", "2", "7 h", "70%"],
    ]
    assert cells(page, "Load by day") == [
        ["Fri 2027-03-05", "75%", "62%", "62%"],
        ["Mon 2027-03-08", "0%", "25%", "0%"],
    ]


def test_a_name_stays_text(page):
    page.locator(bar(3)).hover()
    expect(page.get_by_role("tooltip")).to_contain_text(TRICK)
    assert page.locator("img, b").count() == 0


def test_hover_tells_of_an_operation(page):
    page.locator(bar(1)).hover()
    expect(page.get_by_role("tooltip")).to_contain_text(
        re.compile(r"WO-1.*Mill.*2027-03-08 10:00.*late by: 6 h", re.S)
    )


def test_a_search_lights_up_an_order_across_machines(page):
    for text, bars in (("wo-1", 2), ("WO-", 3), ("nothing", 0)):
        page.get_by_label("Find an order").fill(text)
        expect(page.locator(".bar.lit")).to_have_count(bars)
    page.locator(bar(2)).click()
    expect(page.get_by_label("Find an order")).to_have_value("WO-12")
    expect(page.locator(".bar.lit")).to_have_count(1)


def test_it_zooms_and_moves(page):
    first = page.locator(bar(0))
    whole = first.get_attribute("width")
    first.hover()
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    expect(first).not_to_have_attribute("width", whole)
    assert float(first.get_attribute("width")) > 1.3 * float(whole)
    page.mouse.move(900, first.bounding_box()["y"])
    page.mouse.down()
    page.mouse.move(300, first.bounding_box()["y"], steps=3)
    page.mouse.up()
    expect(page.locator(bar(2))).to_have_count(0)
    page.get_by_role("button", name="Whole plan").click()
    expect(first).to_have_attribute("width", whole)


def test_it_prints_without_its_controls(page):
    assert sheets_of(page) <= 2
    page.emulate_media(media="print")
    expect(page.get_by_label("Find an order")).to_be_hidden()
    expect(page.locator(".bar").first).to_be_visible()


@pytest.mark.parametrize("hours", [(), "Mon-Sun 00:00-12:00"])
@pytest.mark.parametrize("day", CLOCK_CHANGES)
def test_when_the_clocks_change_bars_keep_their_length_and_labels_are_local(day, hours, opened):
    bnb.plot(across_a_change_of_the_clocks(day, hours), "plan.html")
    page = opened()
    bars = [
        [float(each.get_attribute(name)) for name in ("x", "width")] for each in page.locator(".bar").all()
    ]
    labels = {
        round(float(label.get_attribute("x")) - 3): label.text_content()
        for label in page.locator(".axis text", has_text=":").all()
    }
    assert [labels[round(left)] for left, _ in bars] == CLOCK_CHANGES[day]
    assert [width for _, width in bars] == pytest.approx([bars[0][1]] * 5)


def test_a_long_name_is_cut_between_characters(opened):
    bnb.plot(bnb.solve(bnb.job_shop([[("🪚" * 99, 1), ("a" + "🪚" * 99, 1)]])), "plan.html")
    labels = opened().locator("#chart text", has_text="…").all_text_contents()
    assert [set(label) for label in labels] == [set("🪚…"), set("a🪚…")]


def test_ten_thousand_operations(opened, folder):
    bnb.write(bnb.generate("job-shop", jobs=200, machines=50), "shop.json")
    assert run("solve", "shop.json", "--time-limit", 0, "--plot", "plan.html").status == 0
    page = opened()
    expect(page.locator(".bar")).to_have_count(10_000)
    page.get_by_label("Find an order").fill("137")
    expect(page.locator(".bar.lit")).to_have_count(50)
    assert len(cells(page, "Steps")) == 50


@pytest.mark.parametrize(
    ("problem", "bars"),
    [
        (bnb.problem([5, 5], deadline=6), 0),
        (bnb.problem([0]), 1),
        (bnb.problem(["1:00", "0:30"], release="8:00", due=["8:30", None], machines=2), 2),
        (bnb.problem([1] * 150, capacity=4), 150),
        (bnb.project([2, 3, 0], precedences=[(0, 1)], demand=[1, 2, 0], capacity=2), 3),
        (bnb.problem([10**17, 1], family=["a", "b"], setups={("a", "b"): 5, ("b", "a"): 5}), 2),
    ],
)
def test_every_kind_of_answer_has_a_page(problem, bars, opened):
    bnb.plot(result := bnb.solve(problem), "plan.html")
    page = opened()
    expect(page.locator("dl")).to_contain_text(result.status)
    expect(page.locator(".bar")).to_have_count(bars)


def test_a_bar_tells_its_machine_before_its_times(folder):
    bnb.plot(bnb.solve(bnb.job_shop([[("Saw", 2)]])), "plan.html")
    details = '{"operation":["1"],"machine":["Saw"],"start":["0"],"end":["2"]}'
    assert details in (folder / "plan.html").read_text(encoding="utf-8")


def test_a_plant_shows_its_closed_times_pauses_loads_and_links(opened):
    bnb.plot(works(), "plan.html")
    page = opened()
    counts = [page.locator(kind).count() for kind in (".closed", ".pause", ".load-steps", ".link", ".setup")]
    assert counts == [3, 2, 1, 1, 2]
    pause, gate = page.locator(".pause").last.bounding_box(), page.locator(bar(2)).bounding_box()
    assert (pause["x"] - gate["x"], pause["width"]) == pytest.approx(
        (0.4 * gate["width"], 0.2 * gate["width"]), abs=2
    )
    assert cells(page, "Load$") == [
        ["Saw", "2", "8", "62%", "18", "1", "13"],
        ["Mill", "1", "4", "25%", "17", "1", "16"],
        ["crew", "2", "14", "41%", "17", "2", "17"],
    ]
    page.locator(bar(2)).hover()
    expect(page.get_by_role("tooltip")).to_contain_text(
        re.compile(r"mode: 2.*work: 4.*needs: 2 of 2 crew and 4 of 9 cash.*follows: Frame/dry", re.S)
    )


def test_the_keyboard_zooms_and_moves(opened):
    plot_a_queue(20)
    page = opened()
    whole = drawn(page, bar(10))
    page.get_by_role("button", name="Zoom in").click()
    left, width = drawn(page, bar(10))
    page.keyboard.press("ArrowRight")
    assert drawn(page, bar(10)) == pytest.approx((left - 2.04 * width, width))
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("+")
    assert drawn(page, bar(10)) == pytest.approx((left, 2 * width))
    page.get_by_label("Find an order").press_sequentially("10")
    assert drawn(page, bar(9))[1] == pytest.approx(2 * width)
    for key in ("Enter", "0", "Escape"):
        page.keyboard.press(key)
    assert drawn(page, bar(10)) == pytest.approx(whole)
    expect(page.locator(".lit")).to_have_count(0)


def test_a_click_and_a_search_keep_the_zoom(opened):
    bnb.plot(by_hand(bnb.job_shop([[("Saw", 1)] * 3, [("Saw", 1)]]), [0, 9, 19, 1], [0] * 4), "plan.html")
    page = opened()
    page.keyboard.press("+")
    zoomed = drawn(page, bar(1))
    page.locator(bar(1)).click()
    expect(page.locator(".bar.lit")).to_have_count(1)
    assert drawn(page, bar(1)) == pytest.approx(zoomed)
    page.get_by_label("Find an order").fill("2")
    assert drawn(page, bar(3))[1] == pytest.approx(zoomed[1])


def test_a_phone_has_readable_bars_that_answer_taps_drags_and_pinches(opened):
    plot_a_queue(100)
    page = opened(**PHONE)
    left, width = drawn(page, bar(2))
    assert width > 40 and page.evaluate("document.documentElement.scrollWidth") == 390
    page.locator(bar(2)).tap()
    expect(page.get_by_role("tooltip")).to_contain_text("start: 2")
    expect(page.get_by_role("tooltip")).to_be_in_viewport(ratio=1)
    screen, y = page.context.new_cdp_session(page), page.locator("#chart svg").last.bounding_box()["y"] + 20

    def swipe(*fingers):
        for kind, places in zip(("Start", "Move", "End"), (*zip(*fingers, strict=True), ()), strict=True):
            points = [{"x": x, "y": y} for x in places]
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})

    swipe((250, 200))
    assert drawn(page, bar(2)) == pytest.approx((left - 50, width))
    expect(page.get_by_role("tooltip")).to_be_hidden()
    swipe((150, 120), (210, 240))
    assert drawn(page, bar(2))[1] == pytest.approx(2 * width)
    expect(page.get_by_label("Find an order")).to_have_value("3")


def test_steps_are_listed_by_order_machine_and_day(page):
    def listed():
        return [row[:3] for row in cells(page, "Steps")]

    assert len(listed()) == 4
    page.get_by_label("Machine or resource").select_option(label="Mill")
    assert listed() == [["WO-12", "1", "Mill"], ["WO-1", "2", "Mill"]]
    page.get_by_label("Day").select_option(label="Mon 2027-03-08")
    assert listed() == [["WO-1", "2", "Mill"]]
    page.get_by_label("Day").select_option(label="Sat 2027-03-06")
    assert listed() == []
    page.get_by_label("Day").select_option(label="all")
    page.get_by_label("Machine or resource").select_option(label="all")
    page.get_by_label("Order", exact=True).fill("WO-1")
    assert listed() == [["WO-1", "1", "Saw"], ["WO-1", "2", "Mill"]]


def test_a_long_list_prints_only_by_itself_and_then_in_full(opened):
    plot_a_queue(250)
    page = opened()
    assert len(cells(page, "Steps")) == 200 and sheets_of(page) == 1
    page.evaluate("() => { window.print = () => dispatchEvent(new Event('beforeprint')); }")
    page.get_by_role("button", name="Print this list").click()
    page.emulate_media(media="print")
    assert len(cells(page, "Steps")) == 250
    expect(page.locator("#chart")).to_be_hidden()
    assert sheets_of(page) > 5
    expect(page.locator("#chart")).to_be_visible()


def test_closed_time_is_folded_away_and_a_due_date_is_drawn(page):
    (left, six_hours), (_, over_the_weekend) = drawn(page, bar(0)), drawn(page, bar(1))
    assert over_the_weekend == pytest.approx(4 / 6 * six_hours)
    assert page.locator(".axis text", has_text="2027").all_text_contents() == [
        "Fri 2027-03-05",
        "Mon 2027-03-08",
    ]
    page.locator(bar(0)).click()
    assert float(page.locator(".due").get_attribute("x1")) == pytest.approx(left + 4 / 6 * six_hours)
    page.locator(bar(2)).click()
    expect(page.locator(".due-date")).to_have_text("due 2027-03-09 16:00 →")


def test_only_what_is_closed_for_all_machines_is_folded_away(opened):
    """The oven's 16 hours span a night. The mill's 10 also span the 8 in which only the oven is open."""
    bnb.plot(weekend(), "plan.html")
    page = opened()
    assert drawn(page, bar(1))[1] / drawn(page, bar(0))[1] == pytest.approx(18 / 16)


def test_a_night_in_which_one_machine_of_four_works_is_narrowed(opened):
    routes = [[(machine, "12 h")] for machine in ("Saw", "Mill", "Drill", "Oven")]
    week = {"hours": "Mon-Fri 08:00-16:00", "hours_of": {"Oven": "Mon-Fri 00:00-24:00"}}
    bnb.plot(bnb.solve(bnb.job_shop(routes, release="2027-03-01 08:00", **week)), "plan.html")
    page = opened()
    assert drawn(page, bar(3))[1] / drawn(page, bar(0))[1] == pytest.approx((8 + 4 / 8) / (12 + 16 / 8), 0.01)


def test_a_replan_marks_its_changes_and_keeps_colours_and_step_numbers(opened):
    def shop(rows):
        return bnb.read(write_text("shop.csv", f"Order,Step,Machine,Duration,Due\n{rows}"))

    def colours(page, tasks):
        return [page.locator(bar(task)).get_attribute("fill") for task in tasks]

    rows = "A,10,Saw,2,2\nB,10,Saw,2,7\nB,20,Mill,1,7\n"
    bnb.plot(old := bnb.solve(shop(rows)), "plan.html")
    before = colours(opened(), (0, 1))
    bnb.plot(bnb.solve(shop(f"Rush,5,Saw,2,4\n{rows}"), start=old, now=1), "plan.html")
    page = opened()
    assert colours(page, (1, 2)) == before and len(set(colours(page, (0, 1, 2)))) == 3
    assert [page.locator(f".change.{kind}").count() for kind in ("new", "begun", "moved")] == [1, 1, 2]
    assert cells(page, "Moved") == [["B", "10", "2", "4"], ["B", "20", "4", "6"]]
    page.locator(bar(3)).hover()
    expect(page.get_by_role("tooltip")).to_contain_text(re.compile(r"B\nstep: 20.*moved from 4", re.S))


def test_a_set_up_tells_from_what_to_what_and_how_long(opened):
    setups = {("white", "red"): 2, ("red", "blue"): 3}
    problem = bnb.problem([4, 4], family=["red", "blue"], setups=setups, initial_family="white")
    bnb.plot(by_hand(problem, [2, 9], [0, 0]), "plan.html")
    page = opened()
    for task, text in enumerate(("from white to red, 2", "from red to blue, 3")):
        page.locator(f"[data-setup='{task}']").hover()
        expect(page.get_by_role("tooltip")).to_contain_text(text)


def test_a_project_shows_its_load_over_time(opened):
    bnb.plot(bnb.solve(bnb.project([5, 5], precedences=[(0, 1)], demand=[1, 3], capacity=4)), "plan.html")
    page = opened()
    for x, text in ((100, "1 of 4 taken"), (900, "3 of 4 taken")):
        page.locator("[data-load]").hover(position={"x": x, "y": 10})
        expect(page.get_by_role("tooltip")).to_contain_text(text)
