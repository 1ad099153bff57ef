"""Errors meant for the user: shown without a traceback, each with its exit status."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Mistake:
    """Something wrong in an input: where it is, and how to cure it."""

    problem: str
    hint: str = ""
    file: str = ""
    line: int | None = None
    key: str = ""

    @property
    def cure(self) -> str:
        """Another name for `hint`, which programs may rely on."""
        return self.hint

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return ": ".join(filter(None, [place, self.key, f"{self.problem} {self.hint}".strip()]))


class UserError(Exception):
    """A failure that the user can mend. A command prints its text and ends with its status."""

    exit_status = 2


class InputError(UserError, ValueError):
    """Bad input. Holds every mistake found, so that one round of edits cures them all."""

    def __init__(self, *mistakes: Mistake | str) -> None:
        self.mistakes = [Mistake(m) if isinstance(m, str) else m for m in mistakes]
        super().__init__(*self.mistakes)

    def __str__(self) -> str:
        return "\n".join(map(str, self.mistakes))


class UnboundedError(InputError):
    """An objective can improve without end."""


class InfeasibleError(UserError, ValueError):
    """There is no feasible plan."""

    exit_status = 3


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """The hint for an unknown name: the nearest known one, or else a list of them."""
    by_folded = {name.casefold(): name for name in known}
    if close := get_close_matches(str(word).casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[close[0]]}'?"
    names = list(by_folded.values())
    return f"Use one of: {', '.join(names[:30])}{', ...' if len(names) > 30 else '.'}" if names else ""
