import pytest

from pareto_rail.railway.timetable import Call, Train

HEADER = "train,service,station,arrival,departure\n"


def test_base_trains_keep_their_real_times_wherever_they_run(line):
    line.table(
        "base.csv", HEADER + "1,night,A,,-00:10:07\n1,night,B,0:02,\n2,x,B,24:50,24:55\n2,x,C,25.05,\n"
    )
    railway = line.railway("base=base.csv", "base_shift=2.5")
    assert railway.base == (
        Train("1", "night", (Call("A", None, -607), Call("B", 120, None))),
        Train("2", "x", (Call("B", None, 89700), Call("C", 90300, None))),
    )
    assert railway.shift == 120


def test_a_blank_time_is_a_pass_in_proportion_to_the_running_times(line):
    line.table("base.csv", HEADER + "1,x,A,,06:00\n1,x,B,,\n1,x,C,06:30,\n")
    assert line.railway("base=base.csv").base[0].calls[1] == Call("B", 22200, 22200)
    assert "base.csv:3" in line.warnings[0]


@pytest.mark.parametrize(
    ("rows", "at", "words"),
    [
        ("1,x,A,,06:00\n1,x,C,06:30,\n", 3, "B lies between"),
        ("1,x,A,,06:00\n1,x,b,06:30,\n", 3, "Did you mean 'B'"),
        ("1,x,A,,23:55\n1,x,B,00:05,\n", 3, "write 24:05:00"),
        ("1,x,A,,06:00\n1,x,B,6:65,\n", 3, "not a time"),
        ("1,x,A,06:00,06:00\n", 2, "only one row"),
        ("1,x,A,,\n1,x,B,06:10,06:10\n", 2, "no time at A"),
        ("1,x,A,,06:00\n1,x,B,06:10,\n,x,C,06:30,\n", 4, "blank"),
    ],
)
def test_a_mistake_in_the_base_names_its_row(line, rows, at, words):
    line.table("base.csv", HEADER + rows)
    mistake = line.mistake("base=base.csv")
    assert (mistake.file, mistake.line) == (str(line.folder / "base.csv"), at)
    assert words in str(mistake)


def test_shifting_takes_the_name_and_the_place_of_one_objective(line):
    line.table("base.csv", HEADER + "1,x,A,,06:00\n1,x,B,06:10,\n")
    shifted = "base=base.csv", "base_shift=2"
    assert "column of front.csv" in line.mistake(*shifted, "objectives=[{name: shift}]").problem
    six = ", ".join(f"{{name: {name}}}" for name in "abcdef")
    assert "1 to 5" in line.mistake(*shifted, f"objectives=[{six}]").problem
