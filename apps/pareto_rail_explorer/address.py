"""All that one user has chosen, kept in the URL. The server remembers none of it."""

from __future__ import annotations

import base64
import zlib
from typing import Annotated, Literal, Self
from urllib.parse import parse_qsl, urlencode

from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt, model_validator

from pareto_rail.decision.choice import Step
from pareto_rail.decision.points import Mix
from pareto_rail.errors import InputError
from pareto_rail.wording.words import LANGUAGES

MAX_STEPS = 200
MAX_NOTE = 2000
MAX_SHORTLIST = 12
_MAX_STATE = 200_000
_READABLE = ("run", "view", "lang")


class Address(BaseModel):
    """`run`, `view` and `lang` stand in the URL as they are, and the rest is packed into `state`.

    Links are kept and shared: fields may be added, but none may change its name or meaning.
    """

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    run: str = ""
    view: str = ""
    lang: str = "en"

    steps: Annotated[tuple[tuple[NonNegativeInt, Step], ...], Field(max_length=MAX_STEPS)] = ()
    """Each with the index of the choice that it was taken from, 0 being the start."""
    at: NonNegativeInt = 0
    shortlist: Annotated[tuple[Mix, ...], Field(max_length=MAX_SHORTLIST)] = ()
    accepted: Mix | None = None
    note: Annotated[str, Field(max_length=MAX_NOTE)] = ""
    others: Annotated[tuple[str, ...], Field(max_length=12)] | None = None
    """Runs to compare with; None for those named on the command line."""
    scenario: str = ""
    """The example or upload that the start page is about to sweep."""
    upload: str = ""
    """The timetable that the start page is about to import."""
    draft: str = ""
    """The scenario that is open in the editor."""
    sheet: str = ""
    page: NonNegativeInt = 0
    """Which of the editor's tables is shown, and which part of it."""

    plot: str = ""
    axis: NonNegativeInt | None = None
    """The objective that slices hold, and that indicators are drawn against."""
    tint: str | None = None
    corridor: NonNegativeInt | None = None
    direction: Literal["", "down", "up"] = ""
    """The diagram shows only these trains."""
    period: tuple[int, int] | None = None
    reasons: bool = False
    """The view of the network says why no more fits, in place of the occupancy."""
    line_section: tuple[str, str, str] | None = None
    """The first section of the line section in the compressed diagram."""
    late_train: str = ""
    late_by: Annotated[int, Field(ge=1, le=600)] = 10
    """Minutes."""
    asked: NonNegativeInt = 0

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if self.at > len(self.steps) or any(parent > i for i, (parent, _) in enumerate(self.steps)):
            raise ValueError("A step follows one that was never taken.")
        if self.period and not -86_400 <= self.period[0] < self.period[1] <= 1e7:
            raise ValueError("The period is none.")
        return self

    @classmethod
    def read(cls, search: str | None) -> Address:
        """The address in a URL's query."""
        query = dict(parse_qsl((search or "").removeprefix("?")))
        readable = {key: query[key] for key in _READABLE if key in query} | {"lang": cls.language_of(search)}
        try:
            packed = base64.urlsafe_b64decode(query.get("state", "") + "==")
            state = zlib.decompressobj().decompress(packed, _MAX_STATE) if "state" in query else b"{}"
            return cls.model_validate_json(state).but(**readable)
        except (ValueError, zlib.error):
            raise InputError("This link is damaged. It may have been cut short when it was copied.") from None

    @staticmethod
    def language_of(search: str | None) -> str:
        """It can be read even from a damaged link, to say so."""
        language = dict(parse_qsl((search or "").removeprefix("?"))).get("lang", "")
        return language if language in LANGUAGES else "en"

    @property
    def href(self) -> str:
        query = self.model_dump(include=set(_READABLE), exclude_defaults=True)
        state = self.model_dump_json(exclude=set(_READABLE), exclude_defaults=True)
        if state != "{}":
            query["state"] = base64.urlsafe_b64encode(zlib.compress(state.encode())).decode().rstrip("=")
        return "?" + urlencode(query)

    def but(self, **changes: object) -> Address:
        """A copy with these fields changed."""
        return self.model_copy(update=changes)

    def after(self, step: Step, parent: int | None = None) -> Address:
        """One step on from here, or from `parent`. A step taken before is revisited, not repeated."""
        entry = (self.at if parent is None else parent, step)
        if entry in self.steps:
            return self.but(at=self.steps.index(entry) + 1)
        if len(self.steps) == MAX_STEPS:
            return self._pruned(entry[0]).after(step)
        return self.but(steps=(*self.steps, entry), at=len(self.steps) + 1)

    def _pruned(self, at: int) -> Address:
        """Without the abandoned branches, and if need be without the oldest steps."""
        path = []
        while at:
            at, step = self.steps[at - 1]
            path.append(step)
        kept = path[: MAX_STEPS - 1][::-1]
        return self.but(steps=tuple(enumerate(kept)), at=len(kept))
