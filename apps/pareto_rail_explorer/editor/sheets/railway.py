"""The sheets of the stations, the sections and the rules."""

from dash import html

from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.controls import form, labelled, press
from pareto_rail_explorer.editor.edits.keys import Data, rows
from pareto_rail_explorer.editor.edits.line import ends, neighbours
from pareto_rail_explorer.editor.edits.names import section_name, station_names
from pareto_rail_explorer.editor.edits.telling import told_everywhere
from pareto_rail_explorer.editor.sheets.context import Sheet, grid
from pareto_rail_explorer.editor.sheets.schematic import schematic
from pareto_rail_explorer.widgets import Piece, hint


def stations(sheet: Sheet) -> list[Piece]:
    t = sheet.t
    names, beside = station_names(t, sheet.data), neighbours(sheet.data)
    shown, pager = sheet.page_of(list(names))
    removable = {station for station in shown if len(beside[station]) < 2}
    adding = form(
        "add-station",
        t("Add a station"),
        labelled(t("Name"), name="name"),
        labelled(t("Next to"), list(names)[-1], name="neighbour", choices=names),
        labelled(t("Running time (min)"), "5", name="run"),
    )
    return [
        schematic(sheet, shown),
        _everywhere(
            t,
            "loop",
            hint(
                t(
                    "Trains overtake or cross only at a loop. "
                    "Without a through track, a passing train needs a station track."
                )
            ),
        ),
        sheet.table("stations", shown, removable),
        pager,
        adding,
    ]


def _everywhere(t: Words, flag: str, advice: Piece) -> Piece:
    """The advice over a table, beside the buttons that set a whole column."""
    buttons = [
        press(told_everywhere(t, flag, value), action="everywhere", column=flag, text=str(value).lower())
        for value in (True, False)
    ]
    return html.Div([advice, *buttons], className="advice")


def section_order(data: Data) -> list[str]:
    """Along the line, with the two directions together."""
    place, sections = {id: n for n, id in enumerate(rows(data, "stations"))}, rows(data, "sections")

    def position(row: str) -> tuple[int, ...]:
        here, there = (place.get(end, 0) for end in ends(sections[row]))
        return max(here, there), min(here, there), here

    return sorted(sections, key=position)


def sections(sheet: Sheet) -> list[Piece]:
    t, items = sheet.t, rows(sheet.data, "sections")
    shown, pager = sheet.page_of(section_order(sheet.data))
    names = station_names(t, sheet.data)
    tracks = {frozenset(ends(items[row])): row for row in reversed(shown)}
    choices = {row: section_name(names, items[row], "–") for row in reversed(tracks.values())}
    lines = [
        sheet.row([html.Th(section_name(names, items[row]), scope="row"), *cells], ("sections", row))
        for row, cells in sheet.cells("sections", shown).items()
    ]
    splitting = form(
        "split",
        t("Add a station half way"),
        labelled(t("Name"), name="name"),
        labelled(t("Section"), next(iter(choices), ""), "wide", name="section", choices=choices),
    )
    return [
        schematic(sheet, {end for track in tracks for end in track}),
        _everywhere(
            t,
            "single_track",
            hint(
                t(
                    "Times may differ by class, like “local: 5, freight: 8”. "
                    "Write closures like “06:30-07:00, 12:00-13:00”."
                )
            ),
        ),
        grid([html.Th(t("Section")), *sheet.titles("sections")], lines, "sections"),
        pager,
        None if sheet.data.get("base") else splitting,
    ]


def rules(sheet: Sheet) -> list[Piece]:
    t, headways = sheet.t, list(rows(sheet.data, "headways"))
    return [
        html.H3(t("The question")),
        *sheet.settings("name", "repeating", "cycle", "horizon", "step", "sweep.time_limit"),
        html.H3(t("Keeping trains apart")),
        *sheet.settings("headway", "clearance", "crossing_wait", "buffer"),
        hint(
            t(
                "The clearance is between opposing trains on single track. "
                "Several buffers, like “0, 1, 2”, make the buffer an objective."
            )
        ),
        sheet.table("headways", headways, headways) if headways else None,
        html.Div(press(t("Add a headway for some pairs of trains"), action="add-headway")),
        html.H3(t("Judging a plan")),
        *sheet.settings("line_type", "delays.probability", "delays.mean"),
    ]
