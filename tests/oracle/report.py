"""What the checks of one seed have found."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple


class Finding(NamedTuple):
    kind: str
    """`false claim`, `invalid plan`, `contradiction`, `refusal`, `wrong verdict` or `crash`."""
    check: str
    detail: str

    def __str__(self):
        return f"{self.kind} in {self.check}: {self.detail}"


@dataclass
class Report:
    findings: list[Finding] = field(default_factory=list)
    counts: Counter = field(default_factory=Counter)
    """How much was checked, so that a run which claims nothing does not pass for a sound one."""

    def add(self, kind, check, details):
        """Keep the first of the details. The others mostly have the same cause."""
        detail = next(iter(details), None)
        if detail is not None and all(known[:2] != (kind, check) for known in self.findings):
            self.findings.append(Finding(kind, check, str(detail)))
