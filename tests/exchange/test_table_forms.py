"""Layouts and spellings of real timetables. Each is read right, or refused with the flag that settles it."""

import io

import pytest
from openpyxl import Workbook

from pareto_rail.errors import InputError
from pareto_rail.exchange.table.days import weekdays
from pareto_rail.exchange.table.reading import TableHints, read_timetable
from pareto_rail.wording.words import time_of_day


@pytest.fixture
def read(tmp_path):
    """Rows may be parted by ` // `."""

    def read(content, **hints):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.replace(" // ", "\n").encode())
        return read_timetable(path, TableHints(**hints))

    return read


def runs(source):
    """Like `Oak 08:00, (Pine 08:05), Yew 08:10/08:12`, with passes in brackets."""

    def said(call, halts):
        times = "/".join(dict.fromkeys(time_of_day(time) for time in call[1:] if time is not None))
        return f"{call.station} {times}".strip() if halts else f"({f'{call.station} {times}'.strip()})"

    return {trip.id: ", ".join(map(said, trip.calls, trip.halts)) for trip in source.trips}


TWO_WAYS = {"11": "Oak 11:40, Pine 11:52/11:54, Yew 12:09", "12": "Yew 13:30, Pine 13:45/13:46, Oak 13:58"}
CALLS = (
    "11,Oak,,11:40 // 11,Pine,11:52,11:54 // 11,Yew,12:09, // "
    "12,Yew,,13:30 // 12,Pine,13:45,13:46 // 12,Oak,13:58,"
)
SAME_TRAINS = {
    "side by side": "Station,11,Station,12 // Oak,11:40,Yew,13:30 // Pine,11:52/11:54,Pine,13:45/13:46 // "
    "Yew,12:09,Oak,13:58",
    "side by side, unheaded": "Down,11,,Up,12 // Oak,11:40,,Yew,13:30 // "
    "Pine,11:52/11:54,,Pine,13:45/13:46 // "
    "Yew,12:09,,Oak,13:58",
    "side by side with km": "km,Station,11,km,Station,12 // 0,Oak,11:40,21,Yew,13:30 // "
    "9,Pine,11:52/11:54,9,Pine,13:45/13:46 // 21,Yew,12:09,0,Oak,13:58",
    "stations in the middle": "11,Station,12 // 11:40,Oak,13:58 // 11:52,Pine,13:46 // 11:54,Pine,13:45 // "
    "12:09,Yew,13:30",
    "stations on both sides": "Station,11,12,Station // Oak,11:40,13:58,Oak // "
    "Pine,11:52/11:54,13:45/13:46,Pine // Yew,12:09,13:30,Yew",
    "stacked, unheaded": "Down,IC 11 // Oak,11:40 // Pine,11:52/11:54 // Yew,12:09 // "
    "Up,IC 12 // Yew,13:30 // Pine,13:45/13:46 // Oak,13:58",
    "a row a train": "Train,Oak,Pine arr,Pine dep,Yew // 11,11:40,11:52,11:54,12:09 // "
    "12,13:58,13:46,13:45,13:30",
    "a row a train, two blocks": "Type,No.,Oak,Pine,Yew // R,11,11:40,11:52/11:54,12:09 // "
    "Type,No.,Yew,Pine,Oak // R,12,13:30,13:45/13:46,13:58",
    "a row a train, two header rows": "Zug,Oak,Pine,,Yew // ,dep,arr,dep,arr // "
    "11,11:40,11:52,11:54,12:09 // "
    "12,13:58,13:46,13:45,13:30",
    "other rows and columns": "Train No.,,,11,12 // Train name,,,Lark,Owl // Station,Code,Zone,, // "
    "Catering,,,Buffet,None at all // Oak,OAK,1,11:40,13:58 // Pine,PIN,2,11:52/11:54,13:45/13:46 // "
    "Platform,,,2,1 // Yew,YEW,3,12:09,13:30",
    "a row of AM and PM": "Station,11,12 // ,A.M.,P.M. // Oak,11:40,1:58 // Pine,11:52/11:54,1:45/1:46 // "
    "Yew,12:09,1:30",
    "A and P": "Station,11,12 // Oak,11:40A,1:58P // Pine Ar,11:52A,1:46P // "
    "Pine Dp,11:54A,1:45P // Yew,12:09P,1:30P",
    "only PM marked": "Station,11,12 // Oak,11:40,1:58 pm // Pine,11:52/11:54,1:45/1:46 // Yew,12:09 pm,1:30",
    "minutes alone, also upwards": "车站,11,12 // Oak,11:40,13:58 // Pine,52,46 // ,54,13:45 // "
    "Yew,12:09,13:30",
    "Japanese": "列車番号,11,12 // Oak 発,1140,1358 // Pine 着,1152,1346 // Pine 発,1154,1345 // "
    "Yew 着,1209,1330",
    "bare digits beside km": "駅,km,11,12 // Oak,0.0,1140,1358 // Pine,9.5,1152,1346 // Pine,,1154,1345 // "
    "Yew,21.3,1209,1330",
    "events before the names": "Station,11,12 // Lv Oak,11:40,13:58 // Ar Pine,11:52,13:46 // "
    "Lv Pine,11:54,13:45 // Ar Yew,12:09,13:30",
    "durations and a bus": "Station,Running time,11,Bus 9,12 // Oak,0:00,11:40,9:00,13:58 // "
    "Pine,0:12,11:52/11:54,9:30,13:45/13:46 // Yew,0:29,12:09,9:50,13:30 // Journey time,,0:29,0:50,0:28",
    "a column of AM and PM": "train,station,time,half // 11,Oak,11:40,AM // 11,Pine,11:52,AM // "
    "11,Pine,11:54,AM // 11,Yew,12:09,PM // 12,Yew,1:30,PM // 12,Pine,1:45,PM // 12,Pine,1:46,PM // "
    "12,Oak,1:58,PM",
    "footnotes": "Station,11,12 // Oak,11:40*,13:58¹ // Pine,a 11:52,13s46 // Pine,d 11:54,13:45 (2) // "
    "Yew,12:09x,†13:30",
    "traditional Chinese": f"車次,車站,到達,出發 // {CALLS}",
    "other headings": f"Train #,StationName,Scheduled Arrival (hh:mm),Dep. time // {CALLS}",
    "zeros for no time": "Train No.,Train Name,Station Code,Station Name,Arrival time,Departure Time // "
    "'11',Lark,OK,Oak,'00:00:00','11:40:00' // '11',Lark,PN,Pine,11:52:00,11:54:00 // "
    "'11',Lark,YW,Yew,12:09:00,00:00:00 // 12,Owl,YW,Yew,Source,13:30 // 12,Owl,PN,Pine,13:45,13:46 // "
    "12,Owl,OK,Oak,13:58,--".replace("'11'", "11"),
    "dates": "train,station,arrival,departure // "
    + CALLS.replace(",11:", ",05.03.2026 11:").replace(",13:", ",05.03.2026 13:"),
    "the number on a row of its own": "train,station,arrival,departure // 11 // ,Oak,,11:40 // "
    ",Pine,11:52,11:54 // ,Yew,12:09, // 12 // ,Yew,,13:30 // ,Pine,13:45,13:46 // ,Oak,13:58,",
}


@pytest.mark.parametrize("form", SAME_TRAINS)
def test_every_form_gives_the_same_trains(read, form):
    assert {id.removeprefix("IC "): run for id, run in runs(read(SAME_TRAINS[form])).items()} == TWO_WAYS


@pytest.mark.parametrize(
    ("cells", "run"),
    [
        ("08:00 08:07½ 08:20", "Oak 08:00, Pine 08:07:30, Yew 08:20"),
        ("08:00 08/07 08:20", "Oak 08:00, (Pine 08:07), Yew 08:20"),
        ("800 レ 820", "Oak 08:00, (Pine), Yew 08:20"),
        ("2355 5 20", "Oak 23:55, Pine 24:05, Yew 24:20"),
        ("8:50 58 07", "Oak 08:50, Pine 08:58, Yew 09:07"),
        ("23:50 00:05(+1) 00:20", "Oak 23:50, Pine 24:05, Yew 24:20"),
        ("23:40 23:50 00:00", "Oak 23:40, Pine 23:50, Yew 24:00"),
        ("11:50pm 12:05 12:20", "Oak 23:50, Pine 24:05, Yew 24:20"),
        ("11:50 12:05am 12:20", "Oak 23:50, Pine 24:05, Yew 24:20"),
        ("下午3:00 下午3:10 15时20分", "Oak 15:00, Pine 15:10, Yew 15:20"),
    ],
)
def test_spellings_of_a_time(read, cells, run):
    assert runs(read("Station,7 // Oak,{} // Pine,{} // Yew,{}".format(*cells.split()))) == {"7": run}


def test_rows_of_trains_need_no_numbers_and_stations_may_be_letters(read):
    assert runs(read("Oak,Yew // 8:00,8:09")) == {"line 2": "Oak 08:00, Yew 08:09"}
    assert runs(read("Train,A,B,D // 7,8:00,8:09,8:15")) == {"7": "A 08:00, B 08:09, D 08:15"}


@pytest.mark.parametrize(
    ("heading", "cells", "km"),
    [
        ("Distance (km)", "0.00 12.30", 12.3),
        ("Miles from Oak", "0 10", 16.093),
        ("Distance [m]", "0 4200", 4.2),
        ("里程(公里)", "K0+000 K7+250", 7.25),
    ],
)
def test_distances_are_no_trains(read, heading, cells, km):
    source = read("Station,{},7 // Oak,{},8:00 // Yew,{},8:09".format(heading, *cells.split()))
    assert list(runs(source)) == ["7"] and source.stations["Yew"].km == km


BRANCHES = "Station,1,3,5 // Oak,8:00,8:10,8:20 // Pine,8:05,8:15,- // Ivy,8:12,-,- // Yew,-,8:24,8:31"


def test_a_dash_is_a_branch_where_no_train_runs_on(read, desk):
    assert runs(source := read(BRANCHES))["3"] == "Oak 08:10, Pine 08:15, Yew 08:24"
    assert runs(source)["5"] == "Oak 08:20, (Pine), Yew 08:31"
    assert "(Ivy)" in runs(read(BRANCHES, dash="pass"))["3"]
    outcome = desk.imports("table", desk.file("y.csv", BRANCHES.replace(" // ", "\n")))
    assert outcome.lines == {"Oak-Pine", "Ivy-Pine", "Pine-Yew"} and "another branch" in outcome.printed
    assert "  1: Oak 08:00, Pine 08:05, Ivy 08:12\n" in outcome.printed


def workbook(**sheets):
    book = Workbook()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split(" // "):
            sheet.append(line.split(","))
    book.save(out := io.BytesIO())
    return out.getvalue()


WEEKDAY, SATURDAY = "Station,1 // Oak,8:00 // Yew,8:09", "Station,1 // Oak,9:00 // Yew,9:09"
DAYS = {
    "a row": "Station,1,1 // Runs,Mon-Fri,Sat // Oak,8:00,9:00 // Yew,8:09,9:09",
    "a row of notes": "Station,1,1 // Notes,SX,SO // Oak,8:00,9:00 // Yew,8:09,9:09",
    "titles": f"Mondays to Fridays // {WEEKDAY} // Saturday service // {SATURDAY}",
    "beside the numbers": "Station,1 (Mo-Fr),1 Sat // Oak,8:00,9:00 // Yew,8:09,9:09",
    "an unknown column": "train,station,time,Valid // 1,Oak,8:00,Mo-Fr // 1,Yew,8:09, // 1,Oak,9:00,Sat // "
    "1,Yew,9:09,",
    "sheets": workbook(Weekdays=WEEKDAY, Saturdays=SATURDAY),
    "a column": "Train,Days,Oak,Yew // 1,12345,8:00,8:09 // 1,6,9:00,9:09",
    "a column of dates": "train,date,station,time // 1,2026-03-06,Oak,8:00 // 1,2026-03-07,Oak,9:00 // "
    "1,2026-03-06,Yew,8:09 // 1,2026-03-07,Yew,9:09",
    "dates in the cells": "train,station,time // 1,Oak,13/03/2026 8:00 // 1,Yew,13/03/2026 8:09 // "
    "1,Oak,14/03/2026 9:00 // 1,Yew,14/03/2026 9:09",
    "ticks": "train,station,time,Mon,Tue,Wed,Thu,Fri,Sat // 1,Oak,8:00,1,1,1,1,1,0 // "
    "1,Yew,8:09,1,1,1,1,1,0 // "
    "1,Oak,9:00,0,0,0,0,0,1 // 1,Yew,9:09,0,0,0,0,0,1",
}


@pytest.mark.parametrize("form", DAYS)
def test_trains_of_different_days_are_never_merged_unasked(read, form):
    with pytest.raises(InputError, match="Choose one with --day"):
        read(DAYS[form])
    assert runs(read(DAYS[form], days=["friday"])) == {"1": "Oak 08:00, Yew 08:09"}
    assert runs(read(DAYS[form], days=["Sat"])) == {"1": "Oak 09:00, Yew 09:09"}
    assert list(runs(read(DAYS[form], days=["all"]))) == ["1", "1#2"]


def test_the_night_before_is_that_of_the_day_before(read):
    table = "Station,1,3,5 // Days,Fr,Sa,Sa-Su // Oak,23:55,23:50,6:00 // Yew,0:10,0:05,6:15"
    source = read(table, days=["2026-03-07"])
    assert {(trip.id, trip.start // 60) for trip in source.neighbours} == {("1", -5), ("5", 1800)}
    assert list(runs(read(table.replace("Fr,", "daily,")))) == ["1", "3", "5"]


@pytest.mark.parametrize(
    "column", ["date,2026-03-06,2026-03-07", "day,1,2"], ids=["dates", "days of the journey"]
)
def test_a_night_train_stays_one_train(read, column):
    table = "train,station,time,{} // 1,Oak,23:50,{} // 1,Yew,0:10,{}".format(*column.split(","))
    assert runs(read(table)) == {"1": "Oak 23:50, Yew 24:10"}


@pytest.mark.parametrize(
    ("label", "days"),
    [
        *(("Mo–Fr", "01234"), ("Fri to Mon", "0456"), ("daily except Sun", "012345"), ("1-3, 7", "0126")),
        *(
            ("0000011", "56"),
            ("ThO", "3"),
            ("FSX", "0123"),
            ("周一至周三", "012"),
            ("Sa, So", "56"),
            ("B", ""),
        ),
    ],
)
def test_spellings_of_days(label, days):
    assert "".join(map(str, sorted(weekdays(label) or ()))) == days


NOON = "Station,1,3,5,7 // Oak,9:15,12:50,2:15,10:55 // Yew,9:35,1:10,2:35,11:15"
POLISH = "Pociąg,Stacja,Przyjazd,Odjazd // " + CALLS
RENAMED = ["Pociąg=train", "Stacja=station", "Przyjazd=arrival", "Odjazd=departure"]
SETTLED = {
    "noon": (NOON, "--clock 12", {"twelve_hours": True}, "7", "Oak 22:55, Yew 23:15"),
    "afternoon": (
        "Station,1,3 // Oak,11:15,2:15 // Yew,11:35,2:35",
        *("--clock 24", {"twelve_hours": False}, "3", "Oak 02:15, Yew 02:35"),
    ),
    "half unmarked": (
        "Station,1,3,5 // Oak,9:15am,1:00pm,2:15 // Yew,9:35,1:20,2:35",
        *("--clock 12", {"twelve_hours": True}, "5", "Oak 14:15, Yew 14:35"),
    ),
    "no numbers": (
        "Train,Oak,Yew // Lark,8:00,8:09 // Owl,9:00,9:09",
        *("--layout rows", {"layout": "rows"}, "Owl", "Oak 09:00, Yew 09:09"),
    ),
    "unknown headings": (POLISH, "--column", {"columns": RENAMED}, "11", TWO_WAYS["11"]),
    "one unknown heading": (
        f"train,station,arrival,Leaves // {CALLS}",
        *("--column 'Leaves=departure'", {"columns": ["leaves=departure"]}, "11", TWO_WAYS["11"]),
    ),
    "unknown distances": (
        "Station,Strecke,7 // Oak,0.00,8.00 // Yew,10.20,8.19",
        *("--column 'Strecke=km'", {"columns": ["Strecke=km"]}, "7", "Oak 08:00, Yew 08:19"),
    ),
    "own labels": (
        "Station,1,3 // Days,A,B // Oak,8:00,9:00 // Yew,8:09,9:09",
        *("--day", {"days": ["b"]}, "3", "Oak 09:00, Yew 09:09"),
    ),
    "a garbled name": (
        "Station,7\nСтарица,8:00\nВысоковск,8:09".encode("cp1251"),
        *("--encoding", {"encoding": "cp1251"}, "7", "Старица 08:00, Высоковск 08:09"),
    ),
}


@pytest.mark.parametrize("case", SETTLED)
def test_what_is_ambiguous_is_refused_with_the_flag_that_settles_it(read, case):
    table, flag, hints, train, run = SETTLED[case]
    with pytest.raises(InputError, match=flag):
        read(table)
    assert runs(read(table, **hints))[train] == run


@pytest.mark.parametrize(
    ("encoding", "names"), [("cp1250", ["Łowicz", "Łęczyca"]), ("big5", ["台中", "彰化"])]
)
def test_an_encoding_can_be_named(read, encoding, names):
    source = read("Station,7\n{},8:00\n{},8:09".format(*names).encode(encoding), encoding=encoding)
    assert list(source.stations) == names and not source.warnings


def test_trains_at_an_interval_are_not_lost_unsaid(read):
    with pytest.raises(InputError, match="Column 3 stands for trains at an interval"):
        read("Station,1,then,9 // Oak,8:00,every,18:00 // Yew,8:09,hour,18:09")


def test_a_slip_of_hours_is_refused(read):
    with pytest.raises(
        InputError, match="Train 3 takes 609 minutes between Oak and Yew, where others take 9"
    ):
        read("Station,1,3 // Oak,8:00,9:00 // Yew,8:09,19:09")


def test_freight_gets_its_headway_and_the_flags_reach_the_reader(desk):
    rows = ["Zug;Art;Bahnhof;an;ab;Days"]
    for hour in (8, 9):
        rows += [f"P{hour};RB;Oak;;{hour}:00;Mo", f";;Süd;{hour}:08;{hour}:09;", f";;Yew;{hour}:18;;"]
        rows += [f"G{hour};Güterzug;Oak;;{hour}:20;Mo", f";;Süd;{hour}:33;{hour}:40;", f";;Yew;{hour}:55;;"]
    rows += ["P1;RB;Oak;;8:01;Di", ";;Yew;8:19;;"]
    path = desk.file("t.csv", "\n".join(rows).encode("cp850"))
    outcome = desk.imports("table", path, "--column", "Art=type", "--day", "mon", "--encoding", "cp850")
    freight = [service for service in outcome.railway.services.values() if not service.passengers]
    assert len(outcome.trains) == 4 and outcome.document.data["headway"] == 5
    assert freight and all(service.dwells["Süd"].longest == 1200 for service in freight)
