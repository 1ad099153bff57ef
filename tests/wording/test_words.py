"""Both languages say everything, and numbers read well."""

import ast
import math
import re
from pathlib import Path

import pytest

from pareto_rail import load_scenario
from pareto_rail.errors import InputError
from pareto_rail.models.protocol import with_views
from pareto_rail.scenario.examples import examples
from pareto_rail.wording.words import LABELS, Words, chinese, number, signed, time_of_day

ROOT = Path(__file__).parents[2]
UNITS = {"value", "pairs", "trains per pair", "stops", "min", "units"}


def phrases():
    found = set(re.findall(r'\bt\("([^"]+)"', (ROOT / "pareto_rail/report/report.html").read_text("utf-8")))
    for folder in ("apps", "pareto_rail/figures", "pareto_rail/report", "pareto_rail/wording"):
        for file in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_text("utf-8"))):
                if isinstance(node, ast.Call) and re.fullmatch(
                    r"(\w+\.)?t|self|Words\(.*\)", ast.unparse(node.func)
                ):
                    found.add(node.args[0].value)
    return found


def test_every_phrase_has_its_chinese_and_none_is_left_over():
    assert set(chinese()) == phrases() | set(LABELS.values()) | UNITS


def test_a_label_falls_back_to_english_and_then_to_the_id():
    labels = {"ic": {"en": "InterCity", "zh": "城际"}, "re": {"en": "Regional"}, "s_1": {"zh": "市郊"}}
    assert [Words("en", labels=labels).label(id) for id in labels] == ["InterCity", "Regional", "s 1"]
    assert [Words("zh", labels=labels).label(id) for id in labels] == ["城际", "Regional", "市郊"]


@pytest.mark.parametrize("name", examples())
def test_an_example_says_all_that_a_manager_reads_in_both_languages(name):
    scenario = load_scenario(name)
    document, model = scenario._document, scenario._model
    t = Words("zh", model_categories=with_views(model) is not None, labels=document.labels)
    said = [t.own(text) for text in (document.name, document.description, *document.assumptions)]
    said += [*map(t.name, model.objectives), *map(t.category, model.railway.services)]
    said += [
        t.label(id) for id in (*model.railway.fleet, *(o["id"] for o in document.data.get("options", ())))
    ]
    assert [text for text in said if text.isascii()] == []


def test_trains_are_numbered_after_their_service():
    t = Words(labels={"local-up": {"en": "up local"}})
    assert [t.numbered(id) for id in ("local-up-2", "G1-2", "518")] == ["Up local #2", "G1-2", "518"]


def test_chinese_has_spaces_only_round_numbers_and_latin_letters():
    t = Words("zh")
    said = [t("{n} {name}", n=4, name=name) for name in ("快车", "北京 南")]
    assert [t("Improve {names}", names=names) for names in (*said, "IC")] == [
        "改善快车 4 列",
        "改善北京 南 4 列",
        "改善 IC",
    ]


def test_a_translation_has_the_blanks_of_its_english():
    for english, translated in chinese().items():
        assert sorted(re.findall(r"{.*?}", english)) == sorted(re.findall(r"{.*?}", translated)), english


def test_braces_in_a_name_stay_as_they_are():
    assert Words("zh")("Improve {names}", names="{0.__class__}") == "改善 {0.__class__}"


def test_an_unknown_language_lists_the_known():
    with pytest.raises(InputError, match="en, zh"):
        Words("fr")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (-0.0, "0"),
        (100, "100"),
        (1.4, "1.4"),
        (2.346, "2.35"),
        (0.00421, "0.0042"),
        (math.nan, "–"),
    ],
)
def test_numbers(value, text):
    assert number(value) == text


def test_changes_carry_their_sign_and_hours_pass_midnight():
    assert [signed(2), signed(-3), signed(0)] == ["+2", "−3", "0"]
    assert [time_of_day(25 * 3600), time_of_day(6 * 3600 + 30)] == ["25:00", "06:00:30"]
