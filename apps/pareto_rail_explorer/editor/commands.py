"""The editor's requests that need more than the draft: open, import, sweep, propose and download."""

import io
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress

from pareto_rail.errors import InputError
from pareto_rail.models import MODELS
from pareto_rail.runs.proposals import propose
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.files import temporary_folder
from pareto_rail.scenario.yaml_text import rewrite
from pareto_rail.wording.words import Words
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.editor.drafts import ScenarioDraft
from pareto_rail_explorer.editor.edits.cells import CellShape, value_of
from pareto_rail_explorer.editor.edits.keys import Changes, rows, unshared
from pareto_rail_explorer.editor.edits.question import new_line
from pareto_rail_explorer.editor.requests import Request, apply
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.panels.changes import time_limit
from pareto_rail_explorer.visit import Visit


def answer(library: Library, request: Request) -> dict[str, str]:
    """Where to `go` next, or a `complaint`. With neither, the browser draws its page again."""
    t = Words()
    try:
        address = Address.read(request.search)
        t = Words(address.lang)
        if command := _COMMANDS.get(request.action):
            return {"go": command(t, library, address, request)}
        apply(t, library.drafts[address.draft], request)
    except InputError as error:
        return {"complaint": in_browser(t, library.without_paths(error))}
    return {}


def scenario_download(draft: ScenarioDraft) -> tuple[str, bytes]:
    """The file's name and content: the YAML alone, or a zip if it has tables."""
    files = draft.document().files()
    if len(files) == 1:
        return next(iter(files.items()))
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return "scenario.zip", out.getvalue()


def _editing(t: Words, key: str) -> str:
    return Address(view="start", draft=key, lang=t.language).href


def _open(t: Words, library: Library, address: Address, request: Request) -> str:
    """`row` is the key of an example, an upload or a run. A draft's own run leads back to it."""
    source = request.row
    made = (
        own for own, draft in library.drafts.items() if draft.run == source and library.sweeps.get(source)
    )
    if not (key := next(made, "")):
        document = read_document(library.scenario_file(source), models=["timetable"])
        key = library.drafts.add(ScenarioDraft(document, run=source if library.knows(source) else ""))
    with suppress(InputError):  # it is no run, or has no point
        library.drafts[key].point = Visit(library, address.but(run=source)).choice.point
    return _editing(t, key)


def _propose(t: Words, library: Library, address: Address, _request: Request) -> str:
    """The costs are left empty, and so stand out as mistakes until the user fills them in."""
    draft = library.drafts[address.draft]
    visit = Visit(library, Address(run=draft.run))
    point = draft.point if draft.point in visit.points.numbers else None
    found = propose(visit.run, point or visit.choice.point)
    with draft.lock:
        if not (new := [each for each in found if each.id not in rows(draft.data, "options")]):
            raise InputError(t("Nothing more suggests itself for this point."))
        changes: Changes = {("options",): [*(draft.data.get("options") or ()), *(each.entry for each in new)]}
        draft.edit(
            changes | {("labels", each.id): each.label for each in new}, lambda t: t("Proposed options")
        )
        draft.reasons |= {each.id: each.reason for each in new}
    return ""


def _new_line(t: Words, library: Library, _address: Address, request: Request) -> str:
    stations = [name.strip() for name in re.split("[,;，、；]", request.field("stations")) if name.strip()]
    run = value_of(request.field("run"), CellShape.NUMBER)
    data = new_line(t, request.field("name"), stations, run, "single" in request.form)
    with temporary_folder() as folder:
        (folder / "scenario.yaml").write_bytes(rewrite("", unshared(data)).encode())
        return _editing(
            t, library.drafts.add(ScenarioDraft(read_document(folder, models=MODELS, confined=True)))
        )


def _import(t: Words, library: Library, address: Address, request: Request) -> str:
    """A file that could not be read before is only read, so that its stations can be chosen next."""
    timetable = library.timetables[address.upload]
    timetable.ask(request.form)
    if timetable.problem:
        try:
            timetable.look(t)
        except InputError as error:
            timetable.problem = library.without_paths(error)
        return ""
    document, notes = timetable.imported(t)
    notes = list(map(library.without_paths, notes))
    return _editing(t, library.drafts.add(ScenarioDraft(document, upload=address.upload, notes=notes)))


def _sweep(t: Words, library: Library, address: Address, request: Request) -> str:
    """With `row`, the new front is laid over that of the draft's last run."""
    draft = library.drafts[address.draft]
    with draft.lock:
        if draft.findings().mistakes:
            raise InputError(t("Mend the mistakes first."))
        document, earlier = draft.document(), draft.run
        draft.run, draft.point = library.start(document, time_limit(document)), None
    if request.row and library.knows(earlier):
        return Address(run=earlier, view="what-if", others=(draft.run,), lang=t.language).href
    return Address(run=draft.run, others=(), lang=t.language).href


def _download(_t: Words, _library: Library, address: Address, _request: Request) -> str:
    """A link would not wait for the edit that the same click has ended."""
    return f"download/scenario{address.href}"


_COMMANDS: dict[str, Callable[[Words, Library, Address, Request], str]] = {
    "open": _open,
    "new-line": _new_line,
    "import": _import,
    "propose": _propose,
    "sweep": _sweep,
    "download": _download,
}
