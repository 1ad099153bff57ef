import pytest

from pareto_rail.errors import InputError
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.railway.reading import read_railway

LINE = """\
name: Test line
model: timetable
horizon: [06:00, 08:00]  # two hours
headway: 4
objectives: {by: kind}
stations:
  - {id: A, km: 0}
  - {id: B, km: 10.5}
  - {id: C, km: 30}
sections:
  - {from: A, to: B, run: {fast: 5, freight: 9}, start: 1, stop: 2}
  - {from: B, to: C, run: 10}
services:
  - id: express
    class: fast
    route: [A, B, C]
    stops: {B: [1, 3]}
    tags: {kind: passenger}
  - id: goods
    class: freight
    route: [A, B, C]
    may_wait: {B: [5, 10]}
    tags: {kind: cargo}
"""


class Line:
    """A small scenario on disk, to be edited and read."""

    def __init__(self, folder):
        self.folder = folder
        self.path = folder / "line.yaml"
        self.path.write_text(LINE)

    def edit(self, old, new):
        text = self.path.read_text(encoding="utf-8")
        assert old in text
        self.path.write_text(text.replace(old, new), encoding="utf-8")

    def table(self, name, content):
        (self.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())

    def document(self, *overrides):
        return read_document(self.path, overrides)

    def railway(self, *overrides):
        document = self.document(*overrides)
        railway = read_railway(document, timed=document.model == "timetable")
        self.warnings = [str(warning) for warning in document.warnings]
        return railway

    def mistakes(self, *overrides):
        with pytest.raises(InputError) as caught:
            self.railway(*overrides)
        return caught.value.mistakes

    def mistake(self, *overrides):
        [mistake] = self.mistakes(*overrides)
        return mistake


@pytest.fixture
def line(tmp_path):
    return Line(tmp_path)
