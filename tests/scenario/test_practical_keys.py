"""The keys for cycles, pairs, headway rules, lines and delays: their mistakes, and their forms in tables."""

import pytest

from pareto_rail.railway.network import End, HeadwayRule

CYCLE = ["horizon=null", "cycle=60"]
LINES = (
    "sections=[{from: A, to: B, run: 5, line: fast}, {from: A, to: B, run: 7, line: slow},"
    " {from: B, to: C, run: 9}]"
)


@pytest.mark.parametrize(
    ("overrides", "key", "words"),
    [
        (["cycle=60"], "horizon", "has both"),
        (["horizon=null", "cycle=60.5"], "cycle", "whole number of 1-minute steps"),
        (["horizon=null", "cycle=3600"], "cycle", "limit of one day"),
        ([*CYCLE, "periods={a: [06:00, 07:00]}"], "periods", "no periods"),
        ([*CYCLE, "services.goods.per_hour=1"], "per_hour", "no clock hours"),
        ([*CYCLE, "fleet={depots: {A: 2}, return: true}"], "depots", "circulate for ever"),
        ([*CYCLE, "services.goods.frequencies=[2, 7]"], "frequencies", "8.571 minutes apart"),
        ([*CYCLE, "services.goods.frequencies=[0]"], "frequencies", "1 or more"),
        (["services.goods.frequencies=[2]"], "frequencies", "needs a repeating timetable"),
        (["services.goods.window=[07:00, 06:30]"], "window", "before it starts"),
        (["sections.A-B.closed=[07:00, 06:30]"], "closed", "before it starts"),
        (["services.goods.pair=goods"], "pair", "with itself"),
        (["services.goods.pair=expres"], "pair", "Did you mean 'express'"),
        (["headways=[{leader: fast}]"], "minutes", "missing"),
        (["headways=[{minutes: 2, moves: [halt]}]"], "moves", "two words"),
        (["headways=[{minutes: 2, at: enter}]"], "at", "Did you mean 'entry'"),
        (["sections.A-B.headways=[{minutes: 2, leeder: fast}]"], "leeder", "Did you mean 'leader'"),
        (["buffer=-1"], "buffer", "negative"),
        (["stations.B.through_track=false"], "through_track", "needs `tracks`"),
        (["stations.B={id: B, tracks: 2, platforms: [1]}"], "tracks", "tracks with names"),
        (["stations.B={id: B, tracks: [1, 2], platforms: [3]}"], "platforms", "no track '3'"),
        (["stations.B={id: B, tracks: [1, 2], platforms: []}"], "route", "no track with a platform"),
        ([LINES, "services.goods.line=slo"], "line", "Did you mean 'slow'"),
        ([LINES, "services.goods.line={A-C: slow}"], "A-C", "no section 'A-C'"),
        ([LINES, "services.goods.line={B-C: slow}"], "B-C", "no line 'slow'"),
        ([LINES, "sections.A-B:slow.line=fast"], "to", "listed twice"),
        (["delays={probability: 2, mean: 3}"], "probability", "too large"),
        (["delays={probability: 0.5, mean: {fast: 3}}"], "mean", "not for 'freight'"),
        (["delays={probability: 0.5, mean: 3, recovery: 1}"], "recovery", "cannot save all"),
    ],
)
def test_a_mistake_is_named_with_its_place_and_its_cure(line, overrides, key, words):
    mistake = line.mistake(*overrides)
    assert key in mistake.key and words in str(mistake) and mistake.hint


def test_a_rule_for_a_class_that_no_train_has_is_a_warning(line):
    line.railway("headways=[{leader: frieght, minutes: 5}]")
    assert "Did you mean 'freight'?" in line.warnings[0]


@pytest.mark.parametrize("window", ["[00:50, 00:10]", "[00:50, 01:10]", "[06:50, 07:10]"])
def test_a_window_may_wrap(line, window):
    assert line.railway(*CYCLE, f"services.goods.window={window}").services["goods"].window == (3000, 4200)


def test_a_service_takes_its_line_where_there_is_one_and_else_the_first(line):
    services = line.railway(LINES, "services.goods.line=slow").services
    assert (services["goods"].lines, services["goods"].timings[0].run) == (("slow", ""), 420)
    assert services["express"].lines == ("fast", "")


def test_the_keys_can_stand_in_tables(line):
    line.table("rules.csv", 'Minutes;Leader;At;Moves\n2,5;"fast, Freight";entry;halt pass\n')
    line.table("stations.csv", 'id,loop,tracks,platforms\nA,,,\nB,No,"[1, 2, 3]",1 2\nC,,,\n')
    line.table(
        "services.csv",
        "id,class,route,frequencies,pair,tags.kind\n1,fast,A B C,1 2 4,2,x\n2,fast,A B C,3,,x\n",
    )
    tables = "headways=rules.csv", "stations=stations.csv", "services=services.csv"
    railway = line.railway(*CYCLE, "step=0.5", *tables)
    rule = HeadwayRule(150, frozenset({"fast", "freight"}), None, End.ENTRY, (True, False))
    assert railway.sections["A", "B", ""].headway_rules == (rule,)
    station = railway.stations["B"]
    assert not station.loop and [group.platform for group in station.platforms.groups] == [True, True, False]
    assert [own.frequencies for own in railway.services.values()] == [(1, 2, 4), (3,)]
    assert railway.pairs == (("1", "2"),)


def test_a_mistake_in_a_table_of_rules_names_its_line(line):
    line.table("rules.csv", "minutes,at\n2,entry\n3,middle\n")
    mistake = line.mistake("headways=rules.csv")
    assert (mistake.file.endswith("rules.csv"), mistake.line) == (True, 3)
