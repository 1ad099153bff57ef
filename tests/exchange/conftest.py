import itertools
import zipfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

from pareto_rail.cli import app
from pareto_rail.errors import InputError
from pareto_rail.railway.timetable import clock
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.railway.reading import read_railway

SHARED = Path(__file__).parents[3] / "shared" / "data"
KM_A_DEGREE = 111.195


class Outcome:
    """What an import printed and wrote, read back as a scenario."""

    def __init__(self, folder, printed):
        self.folder, self.printed = folder, printed
        self.document = read_document(folder)
        self.railway = read_railway(self.document, timed=True)
        self.trains = {train.id: train for train in self.railway.base}
        self.lines = {"-".join(sorted(link.ends)) for link in self.railway.sections}

    def run(self, train):
        """Like `A 06:00, B 06:05/06:07, C 06:12`."""

        def times(call):
            return "/".join(dict.fromkeys(clock(t).removesuffix(":00") for t in call[1:] if t is not None))

        return ", ".join(f"{call.station} {times(call)}" for call in self.trains[train].calls)

    def stops(self, train):
        return [
            row["station"]
            for row in self.document.data["base"]
            if (row["train"], row["stop"]) == (train, "1")
        ]


class Desk:
    """Runs commands in a scratch folder."""

    def __init__(self, folder):
        self.folder = folder
        self._numbers = itertools.count()

    def command(self, *arguments):
        return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)

    def file(self, name, content):
        (self.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return self.folder / name

    def imports(self, kind, path, *options):
        out = self.folder / f"import{next(self._numbers)}"
        return Outcome(out, self.command("import", kind, path, "--out", out, *options).stdout)

    def refusal(self, kind, path, *options):
        before = set(self.folder.iterdir())
        with pytest.raises(InputError) as caught:
            self.imports(kind, path, *options)
        assert set(self.folder.iterdir()) == before
        return str(caught.value)

    def feed(self, places, trips, /, inside="", **files):
        """A feed for weekdays of 2026. Places are (east, north) in km; trips like `A 6:00 B 6:05/6:07`."""
        stop_times = []
        for trip, run in trips.items():
            words = run.split()
            for sequence, (stop, time) in enumerate(zip(words[::2], words[1::2], strict=True)):
                times = ["" if time == "?" else f"{each}:00" for each in time.split("/")]
                stop_times.append(f"{trip},{times[0]},{times[-1]},{stop},{sequence * 10}")
        tables = {
            "calendar": [
                "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
                "week,1,1,1,1,1,0,0,20260101,20261231",
            ],
            "routes": ["route_id,route_type", *(f"{route},2" for route in {trip[0] for trip in trips})],
            "trips": ["trip_id,route_id,service_id", *(f"{trip},{trip[0]},week" for trip in trips)],
            "stops": ["stop_id,stop_name,stop_lat,stop_lon"]
            + [f"{id},{id},{1 + y / KM_A_DEGREE},{1 + x / KM_A_DEGREE}" for id, (x, y) in places.items()],
            "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence", *stop_times[::-1]],
        }
        path = self.folder / f"feed{next(self._numbers)}.zip"
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, lines in (tables | files).items():
                if lines is not None:
                    archive.writestr(f"{inside}{name}.txt", "\n".join(lines))
        return path


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("The third-party timetables are not beside the checkout.")
    return SHARED


def repeating(name, run, starts):
    """Trips `name0`, `name1` and so on. `run` is like `A 0 B 5/7`, in minutes after each start."""

    def at(start, times):
        return "/".join("{}:{:02}".format(*divmod(start + int(time), 60)) for time in times.split("/"))

    calls = list(zip(run.split()[::2], run.split()[1::2], strict=True))
    return {
        f"{name}{n}": " ".join(f"{stop} {at(start, times)}" for stop, times in calls)
        for n, start in enumerate(starts)
    }
