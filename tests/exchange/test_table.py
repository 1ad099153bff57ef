import datetime as dt
import io
import re

import pytest
from openpyxl import Workbook

LONG = """\
train,station,arrival,departure
101,Ash,,06:00
101,Brook,06:10,06:12
101,Carr,06:25,
103,Ash,,23:50
103,Brook,-,-
103,Carr,00:10,
102,Carr,,07:00
102,Brook,07:13,07:15
102,Ash,07:25,
"""
WIDE = """\
Station,101,103,102
Ash,06:00,23:50,07:25
Brook arr,06:10,|,07:13
Brook dep,06:12,|,07:15
Carr,06:25,00:10,07:00
"""
BLOCKS = """\
Down trains
Station,,101,103
Ash,dep,6:00,23:50
Brook,arr,6:10,
,dep,6:12,...
Carr,arr,6:25,0:10

Up trains
Station,,102
Carr,dep,7:00
Brook,arr,7:13
,dep,7:15
Ash,arr,7:25
"""
PAIRS = """\
,101,,103,,102,
,arr,dep,arr,dep,arr,dep
Ash,,06:00,,23:50,07:25,
Brook,06:10,06:12,|,|,07:13,07:15
Carr,06:25,,00:10,,,07:00
"""


def workbook(text, cell):
    book = Workbook()
    book.active.append(["Summer timetable"])
    book.active.append([])
    for line in text.splitlines():
        book.active.append(
            [cell(*map(int, c.split(":"))) if ":" in c else c or None for c in line.split(",")]
        )
    book.save(out := io.BytesIO())
    return out.getvalue()


FORMS = {
    "long": LONG,
    "wide": WIDE,
    "blocks": BLOCKS,
    "two columns a train": PAIRS,
    "title and blank rows": "Timetable, valid from 06.05.2026\n\n" + LONG.replace("\n", "\n\n"),
    "wide under a title": "Our line;;;\n;;;\n" + WIDE.replace(",", ";").replace("Station", ""),
    "dots and semicolons": LONG.replace(",", ";").replace(":", "."),
    "numbers on the first row only": LONG.replace("\n101,B", "\n,B").replace("\n101,C", "\n,C"),
    "Chinese headings": LONG.replace("train,station,arrival,departure", "车次,站名,到达,出发").encode(
        "gb18030"
    ),
    "UTF-16 with tabs": WIDE.replace(",", "\t").encode("utf-16"),
    "both times in a cell": WIDE.replace(
        "Brook arr,06:10,|,07:13\nBrook dep,06:12,|,07:15", "Brook,06:10/06:12,|,07:13-07:15"
    ),
    "plain second row": WIDE.replace(" arr", "").replace(" dep", ""),
    "time cells": workbook(WIDE, dt.time),
    "date cells": workbook(LONG, lambda h, m: dt.datetime(2026, 1, 5, h, m)),
    "fractions of a day": workbook(LONG, lambda h, m: (h * 60 + m) / 1440),
    "dotted times made numbers": workbook(WIDE, lambda h, m: h + m / 100),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_trains(desk, form):
    outcome = desk.imports("table", desk.file("timetable.csv", FORMS[form]), "--hours", "5-25")
    assert outcome.run("101") == "Ash 06:00, Brook 06:10/06:12, Carr 06:25"
    assert outcome.run("102") == "Carr 07:00, Brook 07:13/07:15, Ash 07:25"
    # Brook lies 10 minutes into the others' 23, so 8.7 into these 20.
    assert re.fullmatch(r"Ash 23:50, Brook 23:58:\d\d, Carr 24:10", outcome.run("103"))
    assert (len(outcome.trains), outcome.stops("103")) == (3, ["Ash", "Carr"])


def test_kilometres_and_types_are_read_and_names_stay_text(desk):
    text = "Station;km;=1;2\nType;;fast;slow\n=A;0;6:00;6:30\nB;7,5;|;6:40\nC;20;6:15;6:55\n"
    outcome = desk.imports("table", desk.file("t.csv", text))
    assert [station.km for station in outcome.railway.stations.values()] == [0, 7.5, 20]
    assert {category.name for category in outcome.railway.categories} == {"fast", "slow"}
    assert outcome.trains["=1"].calls[0].station == "=A"
    assert "\n'=1,fast,'=A," in (outcome.folder / "base.csv").read_text()


def test_single_track_can_be_declared(desk):
    railway = desk.imports("table", desk.file("t.csv", LONG), "--single-track").railway
    assert all(section.single_track for section in railway.sections.values())
    assert 2 * len(railway.pairs) == len(railway.services)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LONG.replace("06:10", "6.1"), "t.csv:3: '6.1' may be hours and minutes, or a decimal"),
        (LONG.replace("06:10", "06:70"), "t.csv:3: '06:70' is not a time"),
        (LONG.replace("06:25", "05:25"), "t.csv:4: Train 101 runs back from 06:12:00 to 05:25:00 at Carr"),
        (LONG.replace("station", "where"), "t.csv:1: No column names the station"),
        (WIDE.replace("103", ""), "t.csv:1: Column 3 has entries but no heading"),
        ("just,some\n", "No train with two times"),
    ],
    ids=range(6),
)
def test_what_is_ambiguous_or_wrong_is_named(desk, text, words):
    assert words in desk.refusal("table", desk.file("t.csv", text))
