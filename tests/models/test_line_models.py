"""What holds for every model of one line: its input, its example, its decoder and its run folder."""

import csv
import time

import numpy as np
import pytest
from openpyxl import Workbook

from benchmarks import instances
from pareto_rail import InputError, load_scenario
from pareto_rail.scenario.examples import examples
from tests.support.lines import journey

FREIGHT = ["line13-shared-cars", "batong-dedicated-trains", "jinghu-hsr-express"]
EXAMPLES = [*FREIGHT, "line1-short-turn"]
HEADER = "id,from,to,ready,latest,volume\na,1,6,10:05,10:40,3\n"


@pytest.mark.parametrize(
    ("example", "row", "message"),
    [
        *((example, "b,1,99,10:05,,3", "There is no station '99'") for example in FREIGHT),
        (FREIGHT[0], "b,6,2,10:05,,3", "6 to 2 is against the direction of travel"),
        (FREIGHT[1], "b,2,2,10:05,,3", "2 to 2 goes nowhere"),
        (FREIGHT[0], "b,1,2,10:05,,-3", "-3 is negative"),
        (FREIGHT[1], "b,1,2,10:05,10:01,3", "Its window ends at 10:01:00, before it starts at 10:05:00"),
        (FREIGHT[0], "b,1,2,soon,,3", "'soon' is not a clock time"),
        (FREIGHT[0], "b,,2,10:05,,3", "'from' is missing"),
        (FREIGHT[0], "a,1,2,10:05,,3", "The id 'a' is used twice"),
    ],
)
def test_a_bad_order_is_named_with_its_file_and_row(tmp_path, example, row, message):
    (table := tmp_path / "mine.csv").write_text(HEADER + row)
    with pytest.raises(InputError, match=rf"mine\.csv:3: .*{message}") as error:
        load_scenario(example, {"orders": str(table)})
    assert len(error.value.mistakes) == 1


@pytest.mark.parametrize(
    ("example", "changes", "message"),
    [
        (FREIGHT[0], {"headway.min": 11}, "No whole number of steps lies"),
        (FREIGHT[0], {"headway": None}, "'headway' is missing"),
        (FREIGHT[0], {"freight_cars": 7}, "A train has only 6 cars"),
        (FREIGHT[0], {"step": "1s"}, "must hold 1 to 1,500"),
        (FREIGHT[0], {"stations.2.run": None}, "'run' is missing"),
        (FREIGHT[0], {"stations": 5}, "Expected a list"),
        (FREIGHT[1], {"stations.1.freight": False}, "Station 1 handles no freight"),
        (FREIGHT[1], {"trains": 100_000}, "the limit is 200,000,000"),
        (FREIGHT[1], {"freight_cars": [3, 2]}, "The range ends before it starts"),
    ],
)
def test_a_bad_setting_is_named(example, changes, message):
    with pytest.raises(InputError, match=message):
        load_scenario(example, changes)


def test_demand_is_read_from_a_workbook_or_a_european_csv_with_stations_by_name(tmp_path):
    book = Workbook()
    for row in (
        ["Orders for Monday"],
        ["From", "To", "Ready", "Volume"],
        ["Jinyun Road", 6, "10:05 am", 2.5],
    ):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    (tmp_path / "b.csv").write_text("from;to;ready;volume\n1;6;10.05;2,5\n", encoding="utf-16")
    for orders in (str(tmp_path / "a.xlsx"), str(tmp_path / "b.csv"), [journey(1, 6, 5, 2.5)]):
        assert load_scenario(FREIGHT[0], {"orders": orders})._model.case.orders == (
            ("1", 0, 5, 36300, None, 2.5),
        )


def test_the_bundled_tables_are_what_the_generators_make():
    for name, table in instances.bundled().items():
        with (examples()[FREIGHT[0]].parent / name).open(newline="") as file:
            assert list(csv.DictReader(file)) == [{k: str(v or "") for k, v in row.items()} for row in table]


@pytest.mark.parametrize("size", instances.BATONG_SIZES)
def test_generated_demand_has_the_papers_counts(size):
    tables = instances.batong_demand(size).values()
    assert (
        tuple((len(t), sum(row["volume"] for row in t)) for t in tables) == instances.BATONG_SIZES[size][2:]
    )


@pytest.mark.parametrize(
    ("example", "changes"),
    [
        (EXAMPLES[0], {"freight_cars": [0, 5], "costs.car": 500}),
        (EXAMPLES[1], {"freight_cars": [2, 6], "costs.car": 3000, "train_capacity": 1000}),
        (EXAMPLES[2], {}),
        (EXAMPLES[3], {"max_deviation": None}),
    ],
)
def test_every_bred_plan_passes_the_checker_and_scores_what_it_measures(example, changes):
    model, rng = load_scenario(example, changes)._model, np.random.default_rng(0)
    problem = model.problem()
    decoder, built = problem.decoder(), []
    while not built:
        built = list(decoder.construct(np.empty((0, 0)), 1, rng, time.monotonic() + 0.1))
    family = [problem.evaluate(plan) for plan in built[-3:]]
    for _ in range(12):
        mother, father = (family[i] for i in rng.integers(len(family), size=2))
        family.append(problem.evaluate(decoder.vary(mother.plan, father.plan, np.array(mother.scores), rng)))
    assert len({found.plan for found in family}) > 3
    for found in family[::3]:
        rows = model.rows(found.plan)
        assert model.check(rows) == []
        measured = model.measure(rows)
        assert [
            objective.score(measured[objective.name]) for objective in problem.objectives
        ] == pytest.approx(found.scores, abs=0.1)
