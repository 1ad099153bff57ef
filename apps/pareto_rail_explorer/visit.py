"""What one address comes to on the run that it names."""

from functools import cached_property

from pareto_rail.decision.choice import Step, replay
from pareto_rail.errors import InputError
from pareto_rail.models.protocol import Model, Rows
from pareto_rail.report import directions, facts
from pareto_rail.runs.presentation import words_for
from pareto_rail.runs.run import Run
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.library import Library


def locate(library: Library, search: str | None) -> Address:
    """With no run named, the first on the command line; with none there either, the start page."""
    address = Address.read(search)
    address = address.but(run=address.run or next(iter(library.given), ""))
    return address if address.run else address.but(view="start")


def compared(library: Library, address: Address) -> list[str]:
    """The keys of the runs that are laid over this one."""
    keys = library.given if address.others is None else address.others
    return [key for key in keys if key != address.run and library.knows(key)]


class Visit:
    """The run, the choice and the language that one request is about."""

    def __init__(self, library: Library, address: Address) -> None:
        self.library = library
        self.address = address
        self.run = library.run(address.run)
        self.t = words_for(self.run, address.lang)
        self.points = self.run._points
        if not len(self.points):
            raise InputError("The run has no point yet.")
        self.choices = replay(self.points, address.steps)
        self.choice = self.choices[address.at]
        self.shortlist = list(dict.fromkeys(map(self.points.nearest, address.shortlist)))
        """As rows."""

    @cached_property
    def rows(self) -> Rows:
        """The present point's plan."""
        return self.run._rows(self.choice.point)

    @cached_property
    def model(self) -> Model:
        """The present point's own railway, at its own buffer."""
        return self.run._model_of(self.choice.point)

    @cached_property
    def splits(self) -> dict[str, directions.Split]:
        """The present point's totals by direction."""
        return directions.splits(self.run, self.choice.point)

    @cached_property
    def overlays(self) -> dict[str, Run]:
        """The compared runs that have points and this run's objectives, by key."""
        found = {}
        for key in compared(self.library, self.address):
            try:
                other = self.library.run(key)
            except InputError:
                continue
            if len(other.front) and self.is_like(other):
                found[key] = other
        return found

    def is_like(self, other: Run) -> bool:
        """Whether the other run has the same objectives."""
        return [(m.name, m.better) for m in other.objectives] == [
            (m.name, m.better) for m in self.run.objectives
        ]

    def label(self, key: str) -> str:
        """A compared run, by how it differs from this one."""
        name = key if key in self.library.given else ""
        try:
            changes = facts.differences(self.t, self.run, self.library.run(key))
        except InputError:
            changes = ""
        return ": ".join(filter(None, [name, changes])) or self.t("Another sweep")

    def href(self, **changes: object) -> str:
        """A link to this address with some fields changed."""
        return self.address.but(**changes).href

    def at_row(self, row: int) -> Address:
        """Where picking a point leads. Picks in a row count as one step: browsing leaves no trail."""
        address, choice = self.address, self.choice
        if row == choice.row and not choice.dead_end:
            return address
        if choice.step.pick and address.at == len(address.steps):
            address = address.but(steps=address.steps[:-1], at=address.steps[-1][0])
        elif choice.dead_end:
            address = address.but(at=address.steps[address.at - 1][0])
        return (
            address if self.choices[address.at].row == row else address.after(Step(pick=self.points.mix(row)))
        )

    def accepting(self, row: int) -> Address:
        """Back at the step that found the point, if one did, so that the report tells how."""
        found = [i for i, each in enumerate(self.choices) if each.row == row and not each.dead_end]
        if not found:
            return self.at_row(row).but(accepted=self.points.mix(row))
        at = self.address.at if self.address.at in found else found[-1]
        return self.address.but(at=at, accepted=self.points.mix(row))

    @property
    def accepted(self) -> int | None:
        """The accepted row, unless a sweep has since beaten it."""
        if self.address.accepted is None:
            return None
        row = self.points.nearest(self.address.accepted)
        return row if self.points.mix(row) == self.address.accepted else None
