"""Times `import gtfs` on an invented feed, and measures its memory.

    python benchmarks/gtfs_import.py [STOP_TIMES]

Every trip runs on the day imported, no two have the same running times, and a third skip stations.
"""

import random
import resource
import subprocess
import sys
import time
import zipfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from pareto_rail.railway.timetable import clock

LINES, STATIONS = 60, 30


def trips(stop_times: int) -> Iterator[tuple[str, list[str]]]:
    """Each trip's row of trips.txt, and its rows of stop_times.txt."""
    rng = random.Random(1)
    for trip in count():
        line, stride = trip % LINES, rng.choice([1, 1, 3])
        stations = [*range(0, STATIONS - 1, stride), STATIONS - 1][:: rng.choice([1, -1])]
        now, rows = rng.randrange(5 * 3600, 23 * 3600), []
        for sequence, station in enumerate(stations):
            rows.append(f"t{trip},{clock(now)},{clock(now + 30)},s{line}-{station},{sequence}")
            now += 90 + 90 * stride + rng.randrange(20)
        yield f"r{line}-{stride},daily,t{trip}", rows
        if (stop_times := stop_times - len(rows)) <= 0:
            return


def write_feed(path: Path, stop_times: int) -> None:
    made = list(trips(stop_times))
    files = {
        "calendar_dates": ["service_id,date,exception_type", "daily,20260105,1"],
        "routes": [
            "route_id,route_type",
            *(f"r{line}-{stride},2" for line in range(LINES) for stride in (1, 3)),
        ],
        "stops": ["stop_id,stop_lat,stop_lon"]
        + [f"s{line}-{i},{40 + line / 10},{i / 30}" for line in range(LINES) for i in range(STATIONS)],
        "trips": ["route_id,service_id,trip_id", *(row for row, _ in made)],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence"]
        + [row for _, rows in made for row in rows],
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, lines in files.items():
            archive.writestr(f"{name}.txt", "\n".join(lines))


def main(stop_times: int = 1_000_000) -> None:
    with TemporaryDirectory() as folder:
        write_feed(feed := Path(folder, "feed.zip"), stop_times)
        command = ["import", "gtfs", str(feed), "--date", "2026-01-05", "--out", str(Path(folder, "out"))]
        started = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-m", "pareto_rail", *command], check=True, stdout=subprocess.PIPE
        )
        seconds = time.perf_counter() - started
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(done.stdout.decode().splitlines()[0].rpartition(": ")[2])
    print(f"{stop_times:,} stop times: {seconds:.1f} s ({usage.ru_utime:.1f} s of CPU), {megabytes:,.0f} MB")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
