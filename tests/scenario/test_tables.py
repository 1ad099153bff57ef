import datetime as dt
import io

import pytest
from openpyxl import Workbook

from pareto_rail.errors import InputError
from pareto_rail.scenario.tables import read_table

CLEAN = "id,name,km\nA,北京南,0\nB,亦庄,10.5\nC,天津,30\n"


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out := io.BytesIO())
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "gb18030")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace("10.5", "10,500"),
        CLEAN.replace("10.5", '"10,5"'),
        CLEAN.replace("\n", ",,\n,,,,\n"),
        CLEAN.replace("id,name,km", "ID,Name, KM"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Stations, as of May, by the planning office, draft\n\n" + CLEAN,
        CLEAN + "id,name,km\n# the end\n",
        workbook(
            cover=[["Our line"]],
            stations=[
                ["Stations"],
                [],
                ["Id", "Name", "Km"],
                ["A", "北京南", 0],
                ["B", "亦庄", 10.5],
                ["C", "天津", 30.0],
            ],
        ),
    ],
    ids=range(18),
)
def test_a_table_as_people_save_it_gives_the_clean_result(line, content):
    line.table("stations.csv", content)
    stations = line.railway("stations=stations.csv").stations.values()
    assert [(s.id, s.name, s.km) for s in stations] == [
        ("A", "北京南", 0),
        ("B", "亦庄", 10.5),
        ("C", "天津", 30),
    ]


@pytest.mark.parametrize("km", ["1,200.5", "1.200,5", "1\xa0200,5", "1200.50"])
def test_thousands_marked_along_with_decimals_are_read(line, km):
    assert line.railway(f"stations.C.km='{km}'").stations["C"].km == 1200.5


def test_a_guessed_code_page_is_announced(line):
    line.table("stations.csv", "id,name\nA,Zürich\nB,Genève\nC,Köln\n".encode("cp1252"))
    assert line.railway("stations=stations.csv").stations["B"].name == "Genève"
    assert "cp1252" in line.warnings[0]


def test_tables_say_all_that_the_yaml_says(line):
    line.table("sections.csv", "From,To,Run,Run.fast,Run.freight,start,stop,Note\nA,B,,5,9,1,2,old\nB,C,10\n")
    line.table(
        "services.csv",
        "id;class;route;stops;May wait;tags.kind\n"
        "express;fast;A B C;B: 1-3;;passenger\n"
        "goods;freight;A, B, C;;{B: [5, 10]};cargo\n",
    )
    assert line.railway("sections=sections.csv", "services=services.csv") == line.railway()


@pytest.mark.parametrize(
    ("content", "at", "words"),
    [
        ("Title\n\nid,km\nA,0\nB,far\nC,3\n", 5, "Expected a number"),
        ("id,km,km\nA,0,0\n", 1, "repeated"),
        ("id,kms\nA,0\nB,1\nC,2\n", 1, "Did you mean 'km'"),
        ("id,km\nA,0\nB,10,5\nC,30\n", 3, "more cells"),
        ('id,name\nA,"Ash\nB,Brook\nC,Carr\nD,Dell\n', 2, "never closed"),
        ("id,name\nA,Zürich\nB,Köln\nC,".encode() + b"\xe9\n", 4, "not readable"),
        ("\n\n", None, "empty"),
        (b"PK\x03\x04 cut short", None, "not a whole zip"),
        (b"\xd0\xcf\x11\xe0", None, "Save it as xlsx"),
    ],
)
def test_a_mistake_in_a_table_names_its_row(line, content, at, words):
    line.table("stations.csv", content)
    mistake = line.mistake("stations=stations.csv")
    assert (mistake.file, mistake.line) == (str(line.folder / "stations.csv"), at)
    assert words in str(mistake)


def test_a_missing_table_gets_the_nearest_name(line):
    line.table("stations.csv", CLEAN)
    assert "Did you mean 'stations.csv'" in str(line.mistake("stations=station.csv"))


def test_excel_time_cells_and_guarded_names_become_plain_text():
    cells = [dt.time(6, 5), dt.timedelta(hours=25, seconds=1), dt.datetime(1900, 1, 1, 0, 30), "'=x", 7]
    table = read_table(workbook(a=[list("abcde"), cells]), "t.xlsx", "abcde", [])
    assert [row.cells for row in table.rows] == [["06:05:00", "25:00:01", "24:30:00", "=x", "7"]]


def test_a_missing_column_is_named_with_its_likely_misspelling():
    with pytest.raises(InputError, match=r"t\.txt:1: The column 'stop_id' is missing. .* rename 'stopid'"):
        list(read_table(b"trip_id,stopid\n1,2\n", "t.txt", ["trip_id"], []).pick(["trip_id", "stop_id"]))
