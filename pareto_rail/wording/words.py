"""A language. The code holds the English, and the files in `zh/` give each English phrase its Chinese."""

import math
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

from pareto_rail.errors import InputError, did_you_mean
from pareto_rail.front.measure import Measure
from pareto_rail.railway.timetable import clock
from pareto_rail.wording.counting import Counting

LANGUAGES = {"en": "English", "zh": "中文"}

LABELS = {
    "trains": "Trains in all",
    "output": "Output",
    "net_output": "Output after the charge for lateness",
    "shift": "Shift of existing trains",
    "fleet": "Fleet",
    "buffer": "Buffer",
    "cost": "Cost",
    "options": "Options",
    "od_pairs": "Station-pair coverage",
    "od_frequency": "Service frequency",
    "mean_stops": "Mean stop count",
    "travel_speed": "Travel speed",
    "mean_wait": "Mean wait",
    "extra_dwell": "Extra dwell",
    "bottleneck": "Busiest section",
    "bottleneck_utilisation": "Use of the busiest section",
    "occupancy": "Occupancy",
    "trains_down": "Trains down",
    "trains_up": "Trains up",
    "overall_wait": "Mean wait, all trains",
    "overall_frequency": "Frequency, all trains",
    "mean_delay": "Mean delay",
    "knock_on_delay": "Knock-on delay",
    "punctuality": "Punctuality",
    "distance_to_utopia": "Distance to utopia",
}
_PLURALS = {"express": "expresses", "local": "locals", "shuttle": "shuttles", "sleeper": "sleepers"}
"""Names that are nouns for a train. Any other name may be a place or an adjective, and has no safe plural."""
_NEEDLESS_SPACE = re.compile("(?<=[\u3000-\u9fff\uff00-\uffef])\0(?=[\u3000-\u9fff\uff00-\uffef])")
"""A Chinese phrase sets its blanks off by spaces, which only numbers and Latin letters need."""


def filled(template: str, fill: Callable[[str], str]) -> str:
    """Without those spaces of the template that come to stand between two Chinese characters."""
    return _NEEDLESS_SPACE.sub("", fill(template.replace(" ", "\0"))).replace("\0", " ")


def translations(catalogues: Iterable[Traversable]) -> dict[str, str]:
    found = sorted((file for file in catalogues if file.is_file()), key=str)
    return {k: v for file in found for k, v in tomllib.loads(file.read_text("utf-8")).items()}


@cache
def chinese() -> dict[str, str]:
    """Each English phrase with its Chinese. There is a file for each area."""
    return translations((files(__package__) / "zh").iterdir())


@cache
def chinese_of_models() -> dict[str, str]:
    """Each model's own phrases, from the `zh.toml` in its folder."""
    return translations(folder / "zh.toml" for folder in (files("pareto_rail") / "models").iterdir())


@dataclass(frozen=True)
class Words:
    """Says phrases in one language. It is called so often that the code names it `t`, for translate."""

    language: str = "en"
    counting: Counting = field(default_factory=Counting)
    model_categories: bool = False
    """The categories of train are the model's own, and not the user's, so they are translated."""
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict, hash=False)
    """The scenario's display names: for an id, its text in each language."""

    def __post_init__(self) -> None:
        if self.language not in LANGUAGES:
            raise InputError(f"There is no language '{self.language}'. {did_you_mean('', LANGUAGES)}")

    def __call__(self, phrase: str, /, **values: object) -> str:
        """The phrase with its blanks filled. Users' text goes in `values` only, where braces are safe."""
        return filled(self._translated(phrase), lambda template: template.format(**values))

    def of_model(self, phrase: str) -> str:
        """A phrase that a model supplies. It has no blanks."""
        return chinese_of_models().get(phrase, self._translated(phrase)) if self.language == "zh" else phrase

    def label(self, id: str) -> str:
        """What people read for the id of a service, an objective, an option or the like."""
        return self.own(id) or id.replace("_", " ")

    def line(self, id: str) -> str:
        """The name of a parallel line. Those that an import adds are known in both languages."""
        known = {"": self("main"), "second": self("second"), "third": self("third")}
        return self.own(id) or known.get(id) or self.label(id)

    def heading(self, id: str) -> str:
        """The label with a capital. One that has capitals of its own, like `eCitaro`, stays as it is."""
        label = self.label(id)
        return label[0].upper() + label[1:] if self.own(id).islower() else label

    def own(self, text: str) -> str:
        """The scenario's own words for an id or a text, if it has any."""
        given = self.labels.get(text, {})
        return given.get(self.language) or given.get("en", "")

    def numbered(self, id: str) -> str:
        """A train or a trainset. Ours are numbered after their service or their type, as in `local-3`."""
        kind, _, n = id.rpartition("-")
        return f"{self.heading(kind)} #{n}" if self.own(kind) and not self.own(id) else self.label(id)

    def category(self, name: str) -> str:
        return self.of_model(name) if self.model_categories else self.heading(name)

    @property
    def tag(self) -> str:
        """For HTML's `lang`, by which a browser picks the Simplified forms of characters."""
        return "zh-Hans" if self.language == "zh" else "en"

    def name(self, measure: Measure) -> str:
        """The name of an objective or indicator, as a heading."""
        if self.own(measure.name) or not (measure.name in LABELS or measure.label):
            return self.heading(measure.name)
        if measure.name in LABELS:
            return self._translated(LABELS[measure.name])
        return self.of_model(measure.label)

    def noun(self, measure: Measure) -> str:
        """The name inside a sentence. An objective that the user named stays as it is."""
        if self.own(measure.name) or not (measure.name in LABELS or measure.label):
            return self.label(measure.name)
        name = self.name(measure)
        return name[0].lower() + name[1:] if self.language == "en" else name

    def unit(self, measure: Measure) -> str:
        """The unit of a column. In a cycle, trains are counted in the time of one cycle."""
        if measure.name == "fleet" and measure.unit == "units":
            return self("trainsets")
        if measure.unit != "trains":
            return self.of_model(measure.unit)
        unit = self("trains {every}", every=self._per_cycle) if self.counting.cycle else self("trains")
        return self("{unit}, both ways", unit=unit) if measure.name in self.counting.each_way else unit

    def spoken_unit(self, measure: Measure) -> str:
        """The unit of a value that has been divided by `Counting.ways`."""
        if measure.name not in self.counting.each_way or measure.unit != "trains":
            return self.unit(measure)
        return self("{unit} each way", unit=self.unit(replace(measure, name="")))

    def title(self, measure: Measure) -> str:
        """For an axis or a column."""
        name, unit = self.name(measure), self.unit(measure)
        return (
            name
            if unit in name.lower().split() or not unit
            else self("{name} ({unit})", name=name, unit=unit)
        )

    def quantity(self, measure: Measure, value: float) -> str:
        """A value with its unit."""
        if math.isnan(value):
            return number(value)
        if measure.unit in ("", "%"):
            return number(value) + measure.unit
        if measure.unit == "trains":
            if measure.name in self.counting.each_way and value and value % 2 == 0:
                return self("{total} ({n} each way)", total=self.trains(value), n=number(value / 2))
            return self.trains(value)
        unit = self.unit(measure)
        if value == 1:
            unit = re.sub(r"^(train|pair|stop|unit|trainset)s\b", r"\1", unit)
        return f"{number(value)} {unit}"

    def trains(self, count: float) -> str:
        """`8 trains`, or in a cycle `8 trains an hour`."""
        return self.how_often(f"{number(count)} {self('train') if count == 1 else self('trains')}")

    def trains_of(self, kind: str, count: float) -> str:
        """The noun for so many trains of a kind: `expresses`, or `freight trains`."""
        if self.language != "en":
            return kind
        if kind in _PLURALS:
            return kind if count == 1 else _PLURALS[kind]
        return f"{kind} train" if count == 1 else f"{kind} trains"

    def how_often(self, trains: str, each_way: bool = False) -> str:
        """`4 expresses` becomes `4 expresses an hour each way`."""
        if self.counting.cycle:
            every = self._per_cycle
            if each_way:
                return self("{trains} {every} each way", trains=trains, every=every)
            return self("{trains} {every}", trains=trains, every=every)
        return self("{trains} each way", trains=trains) if each_way else trains

    def every(self, seconds: int) -> str:
        """`every hour`, `every 2 hours` or `every 30 minutes`."""
        if seconds % 3600:
            return self("every {n} minutes", n=number(seconds / 60))
        return self("every hour") if seconds == 3600 else self("every {n} hours", n=seconds // 3600)

    def series(self, items: Iterable[str]) -> str:
        """Items joined as in `a, b and c`."""
        *most, last = list(items) or [""]
        return self("{most} and {last}", most=self(", ").join(most), last=last) if most else last

    def some(self, items: Sequence[str], most: int = 6) -> str:
        """A series of the first few, and how many more there are."""
        if len(items) <= most + 1:
            return self.series(items)
        return self.series([*items[:most], self("{n} more", n=len(items) - most)])

    def paragraph(self, sentences: Iterable[str]) -> str:
        """Sentences joined, without the empty ones."""
        return ("" if self.language == "zh" else " ").join(filter(None, sentences))

    @property
    def _per_cycle(self) -> str:
        return self("an hour") if self.counting.cycle == 3600 else self.every(self.counting.cycle)

    def _translated(self, phrase: str) -> str:
        return chinese().get(phrase, phrase) if self.language == "zh" else phrase


def number(value: float) -> str:
    """To two decimals, or to two figures where that would show a change as none."""
    if not math.isfinite(value):
        return "–"
    decimals = 2 if abs(value) >= 0.01 else 6
    text = f"{value if decimals == 2 else float(f'{value:.2g}'):z.{decimals}f}"
    return text.rstrip("0").rstrip(".").replace("-", "−")


def minutes(seconds: float) -> str:
    return number(round(seconds / 60, 1))


def signed(value: float) -> str:
    return f"+{number(value)}" if value > 0 else number(value)


def percent(share: float) -> str:
    return f"{share:.0%}"


def time_of_day(seconds: int) -> str:
    """`HH:MM`, with the seconds only where there are some."""
    return clock(seconds).removesuffix(":00")


def span(period: tuple[int, int]) -> str:
    return "–".join(map(time_of_day, period))
