"""The page of a plan, in a real browser. With BNB_NEEDS_BROWSER set, a missing browser is a failure."""

import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import bnb
from tests.commands import run, write_text
from tests.plant_schedules import works
from tests.schedules import CLOCK_CHANGES, across_a_change_of_the_clocks

pytestmark = pytest.mark.filterwarnings("ignore::bnb.InputNote")

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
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
    page, troubles = browser.new_context(offline=True).new_page(), []
    page.on("request", lambda request: request.url.endswith("plan.html") or troubles.append(request))
    for event in ("pageerror", "console", "dialog"):
        page.on(event, lambda trouble: troubles.append(trouble))

    def open_page():
        page.goto((folder / "plan.html").as_uri())
        return page

    yield open_page
    page.context.close()
    assert not troubles


@pytest.fixture
def page(opened):
    ending = run(
        "solve", write_text("shop.csv", SHOP), "--hours", "Mon-Fri 08:00-16:00", "--plot", "plan.html"
    )
    assert ending.status == 0
    return opened()


def cells(page, title):
    rows = page.locator("section", has=page.get_by_role("heading", name=title)).locator("tbody tr")
    return [row.locator("td").all_text_contents() for row in rows.all()]


def test_it_has_the_summary_the_chart_and_the_tables(page):
    expect(page.locator("dd").first).to_contain_text("2 of 3")
    assert (page.locator(".bar").count(), page.locator(".bar.late").count()) == (4, 3)
    assert cells(page, "Late orders") == [
        ["WO-1", "2027-03-05 12:00", "2027-03-08 10:00", "6 h"],
        [TRICK, "2027-03-05 12:00", "2027-03-05 13:00", "1 h"],
    ]
    assert [row[:4] for row in cells(page, "Load")][:2] == [
        ["Saw", "1", "6 h", "60%"],
        ["Mill", "2", "7 h", "70%"],
    ]
    weekend, saw = page.locator(".closed").last.bounding_box(), page.locator("[data-task='0']").bounding_box()
    assert weekend["width"] / saw["width"] == pytest.approx(64 / 6, rel=0.05)


def test_a_name_stays_text(page):
    page.locator("[data-task='3']").hover()
    expect(page.get_by_role("tooltip")).to_contain_text(TRICK)
    assert page.locator("img, b").count() == 0


def test_hover_tells_of_an_operation(page):
    page.locator("[data-task='1']").hover()
    expect(page.get_by_role("tooltip")).to_contain_text(
        re.compile(r"WO-1.*Mill.*2027-03-08 10:00.*late by: 6 h", re.S)
    )


def test_a_search_lights_up_an_order_across_machines(page):
    for text, bars in (("wo-1", 2), ("WO-", 3), ("nothing", 0)):
        page.get_by_label("Find an order").fill(text)
        expect(page.locator(".bar.lit")).to_have_count(bars)
    page.locator("[data-task='2']").click()
    expect(page.get_by_label("Find an order")).to_have_value("WO-12")
    expect(page.locator(".bar.lit")).to_have_count(1)


def test_it_zooms_and_moves(page):
    bar = page.locator("[data-task='0']")
    whole = bar.get_attribute("width")
    bar.hover()
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    expect(bar).not_to_have_attribute("width", whole)
    assert float(bar.get_attribute("width")) > 1.3 * float(whole)
    page.mouse.move(900, bar.bounding_box()["y"])
    page.mouse.down()
    page.mouse.move(300, bar.bounding_box()["y"], steps=3)
    page.mouse.up()
    expect(bar).to_have_count(0)
    page.get_by_role("button", name="Whole plan").click()
    expect(bar).to_have_attribute("width", whole)


def test_it_prints_on_one_sheet_without_its_controls(page):
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 1
    page.emulate_media(media="print")
    expect(page.get_by_label("Find an order")).to_be_hidden()
    expect(page.locator(".bar").first).to_be_visible()


@pytest.mark.parametrize("hours", [(), "Mon-Sun 00:00-12:00"])
@pytest.mark.parametrize("day", CLOCK_CHANGES)
def test_when_the_clocks_change_bars_keep_their_length_and_labels_are_local(day, hours, opened):
    bnb.plot(across_a_change_of_the_clocks(day, hours), "plan.html")
    page = opened()
    bars = [[float(bar.get_attribute(name)) for name in ("x", "width")] for bar in page.locator(".bar").all()]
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
    details = '{"operation":["1"],"machine":["Saw"],"start":["0"],"end":["2"],"due":[""]}'
    assert details in (folder / "plan.html").read_text(encoding="utf-8")


def test_a_plant_shows_its_closed_times_pauses_loads_and_links(opened):
    bnb.plot(works(), "plan.html")
    page = opened()
    counts = [page.locator(kind).count() for kind in (".closed", ".pause", ".load-steps", ".link", ".setup")]
    assert counts == [3, 2, 1, 1, 2]
    pause, gate = page.locator(".pause").last.bounding_box(), page.locator("[data-task='2']").bounding_box()
    assert (pause["x"] - gate["x"], pause["width"]) == pytest.approx(
        (0.4 * gate["width"], 0.2 * gate["width"]), abs=2
    )
    assert cells(page, "Load") == [
        ["Saw", "2", "8", "62%", "18", "1", "13"],
        ["Mill", "1", "4", "25%", "17", "1", "16"],
        ["crew", "2", "14", "41%", "17", "2", "17"],
    ]
    page.locator("[data-task='2']").hover()
    expect(page.get_by_role("tooltip")).to_contain_text(
        re.compile(r"mode: 2.*work: 4.*needs: 2 of 2 crew and 4 of 9 cash.*follows: Frame/dry", re.S)
    )
