"""Keep each bundled example's front in `results/examples`: `python -m benchmarks.examples [NAME...]`."""

import shutil
import sys

from benchmarks.measuring import ROOT
from pareto_rail import sweep
from pareto_rail.scenario.examples import examples

if __name__ == "__main__":
    for name in sys.argv[1:] or examples():
        run, folder = sweep(name), ROOT / "results" / "examples" / name
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(run.folder / "front.csv", folder)
        print(f"{name}: {run!r} in {run.info['seconds']:.0f} s", flush=True)
