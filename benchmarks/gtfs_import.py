"""Times `import gtfs` on an invented feed, and measures its memory.

Every trip runs on the day imported, no two have the same running times, and a third skip stations.
"""

import random
import subprocess
import time
import zipfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.measuring import COMMAND, Row
from pareto_rail.railway.timetable import clock

STOP_TIMES, LINES, STATIONS = 1_000_000, 60, 30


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


def large_feed(seeds: int) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        write_feed(feed := Path(folder, "feed.zip"), STOP_TIMES)
        arguments = ["import", "gtfs", str(feed), "--date", "2026-01-05", "--out", str(Path(folder, "out"))]
        began, peak = time.monotonic(), 0
        process = psutil.Popen([*COMMAND, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.05)
        if process.returncode:
            raise RuntimeError(f"The import ended with status {process.returncode}")
        seconds = round(time.monotonic() - began)
    yield {"stop times": STOP_TIMES, "stations": LINES * STATIONS, "seconds": seconds, "MB": peak // 2**20}
