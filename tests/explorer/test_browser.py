"""The explorer as a user meets it.

The junction's front is every point of 7 trains with at most 4 to the hills, so answers are worked by hand.
"""

import csv
import itertools
import json
import re
import zipfile
from urllib.parse import urlsplit

from playwright.sync_api import expect

from pareto_rail_explorer.address import Address
from tests.support.explored_runs import FORMULA, JUNCTION, MARKUP, SCRIPT


def shows(page, coast, hills, port):
    expect(page.locator("#mix")).to_have_text(f"{coast} coast, {hills} hills and {port} port trains")


def improve(page, name):
    page.get_by_role("checkbox", name=name).check()
    page.get_by_role("button", name="Find a better point").click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def tab(page, name):
    page.locator("nav").get_by_role("link", name=name).click()
    expect(page.locator("nav [aria-current=true]")).to_contain_text(name)


def drawn(page, trace, expected):
    """Wait until the figure's trace of that name holds these points, in any order."""
    page.wait_for_function(
        """([name, expected]) => {
            const trace = document.querySelector("#view .js-plotly-plot")?.data?.find((t) => t.name === name);
            const spots = trace?.x.map((x, i) => [x, trace.y[i], ...(trace.z ? [trace.z[i]] : [])]);
            return JSON.stringify(spots?.sort()) === JSON.stringify(expected.sort());
        }""",
        arg=[trace, expected],
    )


def point_at(page, trace, index):
    """Move the mouse to one vertex of a flat figure's trace."""
    spot = page.wait_for_function(
        """([name, index]) => {
            const plot = document.querySelector("#view .js-plotly-plot");
            const trace = plot?._fullData?.find((t) => t.name === name);
            // Dash resizes a new figure once more, which ends a hover.
            if (!trace || plot.matches(".dash-graph--pending")) return;
            const { xaxis, yaxis, height } = plot._fullLayout, box = plot.getBoundingClientRect();
            const pixel = (axis, values) => axis._offset + axis.d2p(values[index]);
            const settled = Math.abs(height - plot.closest(".figure").clientHeight) < 2;
            return settled && [box.x + pixel(xaxis, trace.x), box.y + pixel(yaxis, trace.y)];
        }""",
        arg=[trace, index],
    ).json_value()
    page.mouse.move(*spot, steps=3)
    expect(page.locator(".hovertext")).to_be_visible()


def download(page, link):
    with page.expect_download() as started:
        link.click()
    return started.value


def upload(page, name, text):
    page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    )


def test_the_whole_choice(visit, tmp_path):
    page = visit(Address(plot="slices").href)
    shows(page, 3, 0, 4)
    expect(page.locator("#outcome")).to_contain_text("7, 4 and 7: the utopia point")

    improve(page, "hills")
    shows(page, 3, 1, 3)
    expect(page.locator("#outcome")).to_contain_text("You get 1 more hills train for 1 fewer port train.")
    drawn(page, "Excluded by your demands", [[coast, 0] for coast in range(8)])
    drawn(page, "Present point", [[3, 1]])
    follow(page, "☆ Shortlist")
    expect(page.locator("#star")).to_have_text("★ Listed")

    page.get_by_label("port at least").fill("2")
    improve(page, "coast")
    shows(page, 4, 1, 2)
    improve(page, "coast")
    dead_end = "No point is better on coast while keeping hills above 0 trains and port at least 2 trains."
    expect(page.locator("#dead-end")).to_contain_text(dead_end)
    follow(page, "Relax by 1 train, to port at least 1 train")
    shows(page, 5, 1, 1)
    follow(page, "Undo")
    shows(page, 4, 1, 2)
    drawn(page, "Your path", [[3, 0], [3, 1], [4, 1]])
    expect(page.locator("#history li")).to_have_count(5)

    follow(page, "Accept…")
    expect(page.locator("#view tbody tr").first.locator("td")).to_have_text(["coast (trains)", "3", "4"])
    page.get_by_label("Why this point?").fill("The coast <b>grows</b> fastest.")
    page.get_by_role("button", name="Accept point").click()
    expect(page.locator("#accepted")).to_contain_text("4 coast, 1 hills and 2 port trains")

    page.reload()
    shows(page, 4, 1, 2)
    shared = visit("?" + urlsplit(page.url).query)
    expect(shared.locator("#accepted blockquote")).to_have_text("The coast <b>grows</b> fastest.")
    shows(visit("?view=rates"), 3, 0, 4)

    page.locator("#downloads summary").click()
    file = download(page, page.locator("#downloads li", has_text="shortlist").get_by_text("csv"))
    assert [row[1:4] for row in csv.reader(file.path().read_text().splitlines())][1:] == [["3", "1", "3"]]
    download(page, page.get_by_role("link", name="Download the report")).save_as(tmp_path / "report.html")
    report = visit((tmp_path / "report.html").as_uri())
    expect(report.locator(".headline")).to_have_text("4 coast, 1 hills and 2 port trains")
    expect(report.locator("ol li")).to_have_count(3)
    expect(report.locator(".chart:not(:has(.main-svg))")).to_have_count(0)


def test_a_point_picked_in_one_view_is_picked_in_all(visit):
    page = visit(Address(view="table", plot="parallel").href)
    page.locator(".ag-header-cell-text", has_text="coast").click()
    page.locator('.ag-row[row-index="0"] [col-id=c0]', has_text="0").click()
    shows(page, 0, 2, 5)
    expect(page.locator(".ag-row-selected [col-id=c2]")).to_have_text("5")
    page.locator(".ag-floating-filter input[type=number]:visible").nth(1).fill("7")
    expect(page.locator(".ag-row [col-id=c0]")).to_have_text(["7"])

    tab(page, "Rates")
    follow(page, "+1 coast −1 hills")
    shows(page, 1, 1, 5)
    tab(page, "Network")
    expect(page.locator("#bottleneck")).to_contain_text("A → B. Its occupancy is 88%, above the 75% advised")
    tab(page, "Indicators")
    drawn(page, "Present point", [[1, 3]])
    tab(page, "Front")
    drawn(page, "Present point", [[0, 0.1429], [1, 0.25], [2, 0.7143]])
    follow(page, "Slices")
    drawn(page, "Present point", [[1, 1]])
    point_at(page, "Proven", 0)
    page.mouse.down()
    page.mouse.up()
    shows(page, 0, 0, 7)


def test_three_objectives_open_on_numbers_that_can_be_clicked(visit):
    page = visit()
    drawn(page, "Present point", [[3, 0]])
    expect(page.locator(".scatterlayer .trace").last.locator("text")).to_have_text("4")
    point_at(page, "Proven", 0)
    # Plotly may at first show a point that the mouse passed on its way, and a click takes the one shown.
    expect(page.locator(".hovertext")).to_contain_text(re.compile(r"hills \(trains\): 1", re.IGNORECASE))
    page.mouse.down()
    page.mouse.up()
    shows(page, 3, 1, 3)


def test_in_space_a_drag_turns_the_front_and_a_click_picks(visit):
    page = visit()
    follow(page, "3D")
    drawn(page, "Present point", [[3, 0, 4]])
    eye = "document.querySelector('.js-plotly-plot')._fullLayout.scene._scene?.getCamera().eye.y"
    before = page.wait_for_function(eye).json_value()
    page.mouse.move(830, 380)
    page.mouse.down()
    page.mouse.move(850, 380, steps=2)
    page.wait_for_function(f"Math.abs({eye} - {before}) > 0.05")
    page.mouse.up()
    shows(page, 3, 0, 4)

    label = page.locator(".hovertext", has_text=re.compile(r"hills \(trains\): [1-4]"))
    for x in itertools.islice(itertools.cycle(range(740, 920, 7)), 300):
        page.mouse.move(x, 300 + x % 100)
        page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        if label.count():
            break
    mix = re.findall(r"\(trains\): (\d)", label.text_content())
    page.mouse.down()
    page.mouse.up()
    shows(page, *mix)
    drawn(page, "Present point", [list(map(int, mix))])
    assert abs(page.evaluate(eye) - before) > 0.05


def test_the_keyboard_is_enough_and_chinese_keeps_the_choice(visit):
    page = visit("?view=rates")
    page.get_by_role("button", name="Find a better point").press("Enter")
    expect(page.locator(".actions .complaint")).to_contain_text("Tick what should be better")
    page.get_by_role("checkbox", name="hills").press("Space")
    page.keyboard.press("Tab")
    page.keyboard.type("3")
    page.keyboard.press("Enter")
    shows(page, 2, 3, 2)
    page.locator("#aim summary").press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.type("6")
    page.keyboard.press("Enter")
    # Short of (6, 3, 2) by at most 2, with hills kept at 3 or more.
    shows(page, 4, 3, 0)
    page.get_by_role("link", name="中文").press("Enter")
    expect(page.locator("#mix")).to_have_text("coast 4 列、hills 3 列、port 0 列")
    expect(page.locator("html")).to_have_attribute("lang", "zh-Hans")


def test_a_what_if_is_swept_and_compared(visit):
    page = visit("?view=what-if")
    page.get_by_label("Headway").fill("-1")
    page.get_by_role("button", name="Sweep and compare").click()
    expect(page.locator(".form .complaint")).to_contain_text("headway")
    page.get_by_label("Headway").fill("3")
    page.get_by_role("button", name="Sweep and compare").click()

    card = page.locator(".comparison", has_text="headway 3 min instead of 5 min")
    expect(card.locator(".badge")).to_contain_text("Complete")
    expect(card).to_contain_text("The most trains in all: 11 against 7 (+4). It beats 30 of this run's 30")
    # With 4 to the port, 7 paths are left. Fitting all 4 to the hills leaves gaps that cost one.
    drawn(page, "headway 3 min instead of 5 min", [[7, 0], [6, 1], [5, 2], [4, 3], [2, 4]])
    card.get_by_role("link", name="Explore it").click()
    expect(page.locator("#point")).to_contain_text("of 49")


def test_an_example_grows_until_it_is_cancelled(visit):
    page = visit("?view=start")
    page.get_by_text("more examples").click()
    follow(page, "mixed-freight")
    # Far too long to be proved before the test can cancel it.
    page.get_by_label("Last arrival").fill("24:00")
    page.get_by_label("Time limit").fill("600")
    page.get_by_role("button", name="Find the front").click()
    expect(page.locator("header .badge")).to_have_text(re.compile(r"Sweeping: [1-9]"))
    expect(page.locator("#mix")).to_contain_text("passenger")
    page.locator("header").get_by_role("button", name="Cancel").click()
    expect(page.locator("header .badge")).to_have_text(re.compile(r"Cancelled: [1-9]"))
    expect(page.get_by_role("button", name="Find more points near this one")).to_be_visible()


def test_a_bad_upload_is_told_where_and_can_be_mended(visit):
    page = visit("?view=start")
    good = json.dumps(JUNCTION, indent=1)
    upload(page, "line.yaml", good.replace('"headway": 5', '"hedway": 5'))
    expect(page.locator("#page .complaint")).to_contain_text(
        re.compile(r"line\.yaml:8: .*Did you mean 'headway'")
    )
    upload(page, "line.yaml", good)
    expect(page.locator("#page h2")).to_have_text("A junction")
    expect(page.get_by_label("Headway")).to_have_value("5")


def test_names_stay_text_and_existing_trains_are_shown(visit, tmp_path):
    page = visit("?run=night&view=timetable")
    expect(page.locator("h1")).to_have_text(SCRIPT)
    expect(page.locator("#mix")).to_contain_text(MARKUP)
    expect(page.locator(".ytick")).to_contain_text(["北京南", "<i>Mid</i>", "天津"])
    expect(page.locator(".legendtext")).to_contain_text(["Closed", "Existing trains", "<b>x</b>", FORMULA])
    point_at(page, "Existing trains", 2)
    expect(page.locator(".hovertext")).to_contain_text("<i>Mid</i>: passes 24:00")

    follow(page, "See what blocks it")
    expect(page.locator("#blockers tr", has_text="goods")).to_contain_text(
        re.compile("None fits.*D is closed")
    )
    follow(page, "Occupancy")
    page.get_by_label("From").select_option(label="24:00")
    expect(page.locator("#view")).to_contain_text("(UIC 406), 24:00–24:40")
    tab(page, "Indicators")
    point_at(page, "Present point", 0)
    expect(page.locator(".hovertext")).to_contain_text(MARKUP)

    download(page, page.get_by_role("link", name="Report")).save_as(tmp_path / "report.html")
    report = visit((tmp_path / "report.html").as_uri())
    expect(report.locator("h1")).to_have_text(SCRIPT)
    expect(report.locator(".ytick", has_text="<i>Mid</i>").first).to_be_visible()
    expect(report.locator("img")).to_have_count(0)


def test_a_flow_run_shows_its_network_in_place_of_a_diagram(visit):
    page = visit("?run=flows&view=timetable")
    expect(page.locator("#bottleneck")).to_contain_text(
        "A → B, with 100% in use. It carries 3 coast and 3 hills"
    )
    tab(page, "Front")
    drawn(page, "Proven", [[2, 4], [3, 3], [4, 2], [5, 1]])
    drawn(page, "Utopia point", [[5, 4]])


def test_resources_and_what_one_more_unit_would_gain(visit):
    page = visit("?run=shuttle&view=resources")
    expect(page.locator("#view .js-plotly-plot")).to_have_count(2)
    expect(page.locator("#view .js-plotly-plot").last.locator(".bars .point")).to_have_count(3)
    page.get_by_role("button", name="one more track or trainset").click()
    expect(page.locator("#limits tr", has_text="Trainsets (1)")).to_contain_text("+3 trains")
    expect(page.locator("#limits tr", has_text=MARKUP).last).to_contain_text("nothing")


def test_a_flow_point_is_timetabled_from_the_browser(visit):
    page = visit("?run=promise&view=network")
    page.get_by_role("button", name="Timetable this point").click()
    expect(page.locator("#promise tbody tr").first.locator("td")).to_have_text(
        ["All services", "12", "8", "8", ""]
    )


def test_a_cycle_is_delayed_made_more_punctual_and_exported(visit):
    page = visit("?run=hourly&view=delays")
    expect(page.locator("#mix")).to_have_text("3 expresses an hour each way")
    page.get_by_label("by").select_option(label="5 min")
    expect(page.locator("#incident")).to_contain_text("It arrives 5 min late.")
    expect(page.locator("#incident")).to_contain_text("has not died out")
    expect(page.locator(".objective").first).to_contain_text("3 each way")
    follow(page, "Improve punctuality")
    expect(page.locator(".objective").first).to_contain_text("1 each way")
    expect(page.locator("#outcome")).to_contain_text("In all, that costs 2 trains an hour (1 each way).")

    page.locator("#downloads summary").click()
    page.get_by_label("Repeat the cycle over").fill("6")
    page.get_by_role("button", name="GTFS").click()
    expect(page.locator("#downloads .complaint")).to_contain_text("'6' is not a span")
    page.get_by_label("Repeat the cycle over").fill("06:00-09:00")
    page.get_by_label("Day").fill("2026-03-02")
    feed = zipfile.ZipFile(download(page, page.get_by_role("button", name="GTFS")).path())
    assert len(feed.read("trips.txt").splitlines()) == 1 + 3 * 4
    assert any(b"20260302" in feed.read(name) for name in feed.namelist())
