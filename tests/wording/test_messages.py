"""Messages are made in English, and reach a Chinese reader in Chinese."""

import re
from importlib.resources import files

import pytest

from pareto_rail import load_scenario
from pareto_rail.errors import InputError, Mistake
from pareto_rail.wording.messages import BLANK, chinese_of_messages, mistake_text, translated
from pareto_rail.wording.words import Words, translations
from tests.support.messages import sentences, untranslated

ZH = Words("zh")


def test_every_message_has_its_chinese():
    """`python -m tests.support.messages` prints the missing ones, ready to fill in."""
    assert untranslated() == {}


def test_no_translation_outlives_its_message():
    parts = translations([files("pareto_rail.wording") / "zh" / "messages" / "phrases.toml"])
    assert chinese_of_messages().keys() - parts.keys() - sentences().keys() == set()


def test_every_message_is_recognised_as_itself_and_keeps_its_values():
    for english in sentences().keys() & chinese_of_messages().keys():
        said, wanted = (
            BLANK.sub(lambda blank: f"X{blank[0][1:-1]}", template)
            for template in (english, chinese_of_messages()[english])
        )
        assert sorted(re.findall(r"X\d", said)) == sorted(re.findall(r"X\d", wanted)), english
        if said.endswith((".", "?")):
            assert translated(ZH, f"a.yaml:3: stations.B: {said}") == f"a.yaml:3: stations.B: {wanted}"
        elif not english.endswith("}"):
            assert translated(ZH, f"{said}: 2 (a, b).") == f"{wanted}：2（a, b）。"


@pytest.mark.parametrize(
    "change",
    [
        {"headway": -1},
        {"headway": "soon"},
        {"headwy": 3},
        {"step": 0.123},
        {"cycle": 60},
        {"horizon": ["09:00", "06:00"]},
        {"horizon": ["06:00", "06:05"]},
        {"objectives.by": "z"},
        {"services.0.route": ["A", "Q"]},
        {"services.1.class": "z"},
        {"services.0.stops": {"Z": 1}},
        {"services": 3},
        {"fleet": {"turnaround": 5}},
    ],
)
def test_real_mistakes_keep_no_english_phrase(change):
    with pytest.raises(InputError) as raised:
        load_scenario("mixed-freight", change)
    for mistake in raised.value.mistakes:
        ours = re.sub(r"`.*?`", "", mistake_text(ZH, mistake))
        assert not ours.isascii() and not re.search(r"[a-z] [a-z]", ours), ours


def test_the_users_text_stays_as_it_is():
    for name in ("station", "St. Louis", "{0}", r"\1 is too large."):
        mistake = Mistake(f"There is no station '{name}'.", "Did you mean 'A'?")
        assert mistake_text(ZH, mistake) == f"没有车站“{name}”。是否想写“A”？"
    own = "The dwell is assumed, and so is the rest. Ask J. Doe."
    assert translated(ZH, own) == own
    assert translated(Words(), "Add it.") == "Add it."
