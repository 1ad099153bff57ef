"""The form that changes a scenario before it is swept."""

from collections.abc import Mapping
from dataclasses import dataclass

from dash import html

from pareto_rail.errors import InputError
from pareto_rail.models import Scenario
from pareto_rail.report.facts import own_settings
from pareto_rail.runs.presentation import timetabled
from pareto_rail.scenario.document import Document
from pareto_rail.wording.words import Words, time_of_day
from pareto_rail_explorer.editor.controls import press
from pareto_rail_explorer.editor.edits.cells import text_of
from pareto_rail_explorer.sweeps import MAX_SECONDS, USUAL_SECONDS
from pareto_rail_explorer.typed import read_number
from pareto_rail_explorer.widgets import Piece, button, complaint, field, remembered

_MAX_SERVICES = 40


@dataclass(frozen=True)
class Setting:
    """One box of the form."""

    label: str
    value: str


def form(t: Words, key: str, scenario: Scenario, verb: str) -> Piece:
    """The form for the scenario with this key. `verb` is the text of its button."""
    boxes = {
        path: field(setting.label, {"setting": path}, setting.value, **remembered(key))
        for path, setting in _settings(t, scenario).items()
    }
    minimums = [boxes.pop(path) for path in list(boxes) if path.startswith(("services.", "objectives."))]
    return html.Div(
        [
            html.Div(list(boxes.values()), className="fields"),
            html.H4(t("Minimums")) if minimums else None,
            html.Div(minimums, className="fields"),
            complaint("sweep"),
            button(verb, "sweep", key),
        ],
        className="form",
    )


def edit_button(t: Words, key: str, scenario: Scenario) -> Piece:
    """The way into the editor, which knows the timetable model."""
    return (
        press(t("Edit the railway"), action="open", row=key)
        if scenario._document.model == "timetable"
        else None
    )


def read_form(t: Words, scenario: Scenario, typed: Mapping[str, str]) -> tuple[dict[str, object], float]:
    """The overrides and the time limit. Only the form's own keys count, so that none can name a file."""
    changes: dict[str, object] = {}
    for path, setting in _settings(t, scenario).items():
        text = str(typed.get(path, setting.value)).strip()
        if text == setting.value:
            continue
        if path == "buffer" and ", " in text:
            changes[path] = [read_number(t, setting.label, level) for level in text.split(", ")]
        else:
            changes[path] = text if path.startswith("horizon") else read_number(t, setting.label, text)
    seconds = changes.pop("seconds", time_limit(scenario._document))
    if not isinstance(seconds, int | float) or not 0 < seconds <= MAX_SECONDS:
        raise InputError(t("The time limit must be from 1 to {n} seconds.", n=MAX_SECONDS))
    return changes, seconds


def time_limit(document: Document) -> float:
    """Seconds for a sweep that starts in the browser."""
    return min(document.sweep.time_limit or USUAL_SECONDS, MAX_SECONDS)


def _delay_settings(t: Words, delays: Mapping[str, object]) -> dict[str, Setting]:
    """Those that are given by class do not fit in a box, and are left out."""
    labels = {"probability": t("Chance of leaving late (0 to 1)"), "mean": t("Mean lateness (min)")}
    return {
        f"delays.{key}": Setting(label, str(delays.get(key, "")))
        for key, label in labels.items()
        if not isinstance(delays.get(key), Mapping)
    }


def _settings(t: Words, scenario: Scenario) -> dict[str, Setting]:
    """By the key path that `--set` would take."""
    railway, data = scenario._model.railway, scenario._document.data
    limit = {"seconds": Setting(t("Time limit (s)"), f"{time_limit(scenario._document):g}")}
    if own := own_settings(t, scenario):
        return {path: Setting(*setting) for path, setting in own.items()} | limit
    settings = {}
    if timetabled(scenario._model):
        settings["headway"] = Setting(t("Headway (min)"), str(data.get("headway") or ""))
        if any(section.single_track for section in railway.sections.values()):
            settings["clearance"] = Setting(t("Clearance (min)"), str(data.get("clearance") or 0))
        settings["buffer"] = Setting(t("Buffer (min)"), text_of(data.get("buffer") or 0))
        if railway.cycle:
            settings["cycle"] = Setting(t("Cycle (min)"), f"{railway.cycle / 60:g}")
        else:
            settings["horizon.0"] = Setting(t("First departure"), time_of_day(railway.start))
            settings["horizon.1"] = Setting(t("Last arrival"), time_of_day(railway.end))
        settings |= _delay_settings(t, data.get("delays") or {})
    settings |= limit
    if isinstance(data.get("objectives"), list):
        for category in railway.categories:
            label = t("{name}, in all", name=t.heading(category.name))
            settings[f"objectives.{category.name}.min"] = Setting(label, f"{category.minimum:g}")
    for service in list(railway.services.values())[:_MAX_SERVICES]:
        settings[f"services.{service.id}.min"] = Setting(t.heading(service.id), str(service.minimum))
    return settings
