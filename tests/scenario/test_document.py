import json
import pickle

import numpy as np
import pytest

from pareto_rail.errors import InputError
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.examples import examples
from pareto_rail.scenario.railway.reading import read_railway


def test_a_source_is_a_file_a_folder_or_an_example(line):
    line.path.rename(line.folder / "scenario.yaml")
    assert read_document(line.folder).name == "Test line"
    assert read_document("single-track").path == examples()["single-track"]
    with pytest.raises(InputError, match="Did you mean 'single-track'"):
        read_document("singletrack")


@pytest.mark.parametrize("name", ["NO", "007", "1.10", "12", "2024-01-01", "on", "=1+1"])
def test_an_id_is_the_text_that_was_written(line, name):
    line.edit("B", name)
    assert line.railway().services["goods"].route == ("A", name, "C")


def test_anchors_and_merges_are_followed(line):
    line.edit("- {from: A", "- &first {from: A")
    line.edit("{from: B, to: C,", "{<<: *first, from: B, to: C,")
    timing = line.railway().services["goods"].timings[1]
    assert (timing.run, timing.start, timing.stop) == (600, 60, 120)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "It is empty"),
        ("- a\n- b\n", "not a scenario"),
        ("model: [timetable\nname: x\n", "opened on line 1"),
        ("model: flow\nstations:\n\t- A\n", "not tabs"),
        ("model: flow\n---\nmodel: flow\n", "not valid YAML"),
        ("a: &a [*a]\n", "aliases"),
        ("a: " + "[" * 5000, "nested too deeply"),
        ("#" * 1_000_001, "the limit is 1 MB"),
        ("name: x\n", "names no model"),
        ("model: timetabel\n", "Did you mean 'timetable'"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_is_no_scenario_is_named(line, text, words):
    line.path.write_text(text)
    assert words in str(line.mistake())
    assert line.mistake().file == str(line.path)


def test_aliases_that_multiply_are_refused(line):
    levels = [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 10)}]" for i in range(1, 12)]
    line.path.write_text("\n".join(["a0: &a0 [x]", *levels]))
    assert "300,000 values" in line.mistake().problem


def test_overrides_reach_items_by_id_position_or_ends(line):
    railway = line.railway(
        "services.goods.min=3", "services.0.max=2", "horizon.1=09:00", "sections.B-C.headway=7", "step=0.5"
    )
    assert (railway.services["goods"].minimum, railway.services["express"].maximum) == (3, 2)
    assert (railway.end, railway.step, railway.sections["B", "C", ""].headway) == (9 * 3600, 30, 420)
    assert line.railway("services.goods.may_wait=null").services["goods"].dwells == {}


def test_python_overrides_may_be_tuples_and_numpy_numbers(line):
    document = read_document(line.path, {"horizon": ("05:00", "07:00"), "headway": np.int64(3)})
    assert (document.data["horizon"], document.data["headway"]) == (["05:00", "07:00"], 3)


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("headway", "not key=value"),
        ("services.good.min=1", "Did you mean 'goods'"),
        ("horizon.2=09:00", "It has 2 items"),
        ("headway.up=1", "single value"),
        ("hedway=3", "Did you mean 'headway'"),
        ("headway=-1", "negative"),
    ],
)
def test_a_bad_override_is_blamed_and_not_the_file(line, override, words):
    assert line.mistake(override).file == "--set"
    assert words in str(line.mistake(override))


@pytest.mark.parametrize("overrides", [(), ("headway=3", "sweep.time_limit=5"), ("stations.B.km=11",)])
def test_a_saved_copy_stands_alone_with_equal_data_and_its_comments(line, tmp_path_factory, overrides):
    line.table("front.csv", "id;km\nA;0\nB;10,5\nC;30\n")
    document = pickle.loads(pickle.dumps(line.document("stations=front.csv", *overrides)))
    (line.folder / "front.csv").unlink()
    document.save(folder := tmp_path_factory.mktemp("run"))
    copy = read_document(folder)
    assert copy.data == json.loads(json.dumps(document.data))
    assert read_railway(copy, True) == read_railway(document, True)
    assert "# two hours" in (folder / "scenario.yaml").read_text()
    assert not (folder / "front.csv").exists()


def test_an_override_changes_one_use_of_an_alias_only(line):
    line.edit("route: [A, B, C]\n    stops", "route: &all [A, B, C]\n    stops")
    line.edit("route: [A, B, C]\n    may", "route: *all\n    may")
    line.document("services.express.route.2=null").save(line.folder / "run")
    routes = [service["route"] for service in read_document(line.folder / "run").data["services"]]
    assert routes == [["A", "B"], ["A", "B", "C"]]


@pytest.mark.parametrize("name", ["../stations.csv", "link.csv"])
def test_a_confined_scenario_reads_nothing_outside_its_folder(line, name):
    line.table("stations.csv", "id\nA\nB\nC\n")
    line.document().save(upload := line.folder / "upload")
    (upload / "link.csv").symlink_to(line.folder / "stations.csv")
    assert len(read_document(upload, {"stations": name}).data["stations"]) == 3
    with pytest.raises(InputError, match="outside the scenario's folder"):
        read_document(upload, {"stations": name}, confined=True)


def test_the_header_is_read(line):
    document = line.document("assumptions=[Headway: a guess, Two tracks]", "sweep={time_limit: 25}")
    assert document.assumptions == ["Headway: a guess", "Two tracks"]
    assert (document.sweep.time_limit, document.sweep.method, document.sweep.points) == (25, None, None)


def test_a_model_can_place_its_own_mistake(line):
    mistake = line.document().mistake(("services", "goods", "max"), "Too many.")
    assert (mistake.line, mistake.key) == (19, "services.goods.max")
