"""A whole study in the browser, from a feed to a report.

The branch takes 20 minutes on each side of its middle station. Without a loop there, one train each way takes
more than an hour, so no pair fits into the cycle. With the loop they cross there, and one pair fits.
"""

import io
import zipfile

import pytest
from playwright.sync_api import expect

from pareto_rail import load_scenario

NAMES = {"A": "Ashby", "B": "<b>Brook</b>", "C": "Carrow"}


@pytest.fixture(scope="module")
def folders():
    return []


def feed():
    calls = [
        f"{way}{hour},{hour:02}:{minute:02}:00,{hour:02}:{minute:02}:00,{stop},{minute}"
        for hour in range(6, 10)
        for way in ("ABC", "CBA")
        for stop, minute in zip(way, (0, 20, 40), strict=True)
    ]
    trips = dict.fromkeys(call.partition(",")[0] for call in calls)
    tables = {
        "calendar_dates": ["service_id,date,exception_type", "day,20260302,1", "day,20260303,1"],
        "routes": ["route_id,route_short_name,route_type", "r,Branch,2"],
        "trips": ["trip_id,route_id,service_id", *(f"{trip},r,day" for trip in trips)],
        "stops": ["stop_id,stop_name,stop_lat,stop_lon"]
        + [f"{id},{name},{50 + n / 5},1" for n, (id, name) in enumerate(NAMES.items())],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence", *calls],
    }
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, lines in tables.items():
            archive.writestr(f"{name}.txt", "\n".join(lines))
    return {"name": "branch.zip", "mimeType": "application/zip", "buffer": out.getvalue()}


def press(page, name):
    page.get_by_role("button", name=name).click()


def edited(page, change):
    expect(page.locator(".last")).to_contain_text(change)


def test_a_feed_becomes_a_report_that_names_the_loop_to_build(visit, tmp_path):
    page = visit("?view=start")
    page.locator("input[type=file]").set_input_files(feed())
    page.get_by_label("Day").fill("2026-03-09")
    page.get_by_label("The whole line is single track").check()
    page.get_by_label("Cycle (min)").fill("60")
    page.get_by_label("Leave out the existing trains").check()
    press(page, "Open in the editor")
    expect(page.locator("form .complaint")).to_contain_text("Try “Day” 2026-03-03")
    page.get_by_label("Day").fill("2026-03-03")
    press(page, "Open in the editor")

    page.get_by_label("Loop, <b>Brook</b>").uncheck()
    press(page, "Change to: Loop at <b>Brook</b>")
    edited(page, "Last: Loop at <b>Brook</b>")
    page.get_by_label("Cost").fill("12")
    press(page, "Make it an option")
    edited(page, "Option: Loop at <b>Brook</b>, for 12")
    page.reload()
    expect(page.get_by_label("Loop, <b>Brook</b>")).not_to_be_checked()
    expect(page.locator(".strip .planned")).to_have_text("<b>Brook</b>")

    press(page, "Find the front")
    expect(page.locator("header .badge")).to_have_text("Complete: all 2 proven")
    page.locator("#aim summary").click()
    page.locator("#aim input").first.fill("2")
    page.locator("#aim input").last.fill("12")
    page.keyboard.press("Enter")
    expect(page.locator("#history li")).to_have_count(2)
    expect(page.locator("#mix")).to_contain_text("12")
    with page.expect_download() as started:
        page.get_by_role("link", name="Report").click()
    started.value.save_as(tmp_path / "report.html")
    expect(
        visit((tmp_path / "report.html").as_uri()).get_by_text("Loop at <b>Brook</b>").first
    ).to_be_visible()

    press(page, "Edit the railway")
    edited(page, "Option: Loop at")


def test_quick_typing_loses_no_edit_and_the_draft_is_downloaded(visit, tmp_path):
    page = visit("?view=start")
    page.get_by_role("link", name="Start a new line").click()
    page.get_by_label("Stations, in their order").fill("A, B, C")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Sections").click()
    run = page.get_by_label("Running time (min), A → B")
    run.fill("soon")
    # Each Tab sends an edit, and the page is drawn again while the next cell is typed in.
    for text in ("2", "1", "6", "00:10-00:20"):
        page.keyboard.press("Tab")
        page.keyboard.type(text, delay=60)
    page.keyboard.press("Enter")
    edited(page, "00:10-00:20")
    expect(run).to_have_attribute("aria-invalid", "true")
    expect(page.locator("tr.remarks")).to_contain_text("Expected a number, not 'soon'")
    expect(page.get_by_role("button", name="Find the front")).to_be_disabled()
    page.keyboard.press("Control+z")
    expect(page.get_by_label("Closed, A → B")).to_have_value("")
    press(page, "Redo")
    edited(page, "00:10-00:20")

    run.fill("9")
    with page.expect_download() as started:
        press(page, "Download")
    started.value.save_as(tmp_path / "scenario.yaml")
    section = {"from": "a", "to": "b", "run": 9, "start": 2, "stop": 1, "headway": 6}
    assert load_scenario(tmp_path)._document.data["sections"][0] == section | {"closed": [["00:10", "00:20"]]}
