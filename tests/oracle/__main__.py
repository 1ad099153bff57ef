"""Hold the product's claims against true fronts. The exit status is 1 if there is a finding."""

import argparse
import logging
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from fnmatch import fnmatch
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from tests.oracle import product
from tests.oracle.families import FAMILIES, examine
from tests.oracle.planted import ERRORS, planted


def arguments():
    parser = argparse.ArgumentParser("python -m tests.oracle", description=__doc__)
    parser.epilog = f"The families are: {', '.join(FAMILIES)}."
    parser.add_argument(
        "--seeds", type=int, default=len(FAMILIES), help="how many; families take them in turn"
    )
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--families", nargs="+", default=["*"], help="names, or patterns like 'flow*'")
    parser.add_argument("--jobs", type=int, default=1, help="how many processes")
    parser.add_argument(
        "--keep", type=Path, default=Path("results/oracle"), help="the folder for failing cases"
    )
    parser.add_argument("--verbose", action="store_true", help="print a line for every seed")
    parser.add_argument("--plant", choices=ERRORS, metavar="ERROR", help="first plant an error of `planted`")
    given = parser.parse_args()
    if min(given.seeds, given.jobs) < 1 or given.first < 0:
        parser.error("--seeds and --jobs must be positive, and --first cannot be negative.")
    for pattern in given.families:
        if not any(fnmatch(name, pattern) for name in FAMILIES):
            parser.error(f"No family matches '{pattern}'. --help lists them.")
    return given


def processor_seconds():
    """Of this process, and of its workers that have ended."""
    return sum(os.times()[:4])


def examine_seed(given, seed):
    logging.disable(logging.WARNING)
    names = [name for name in FAMILIES if any(fnmatch(name, pattern) for pattern in given.families)]
    name, began = names[seed % len(names)], processor_seconds()
    with planted(given.plant) if given.plant else nullcontext():
        report = examine(name, seed, given.keep)
    return name, seed, report, processor_seconds() - began


def main():
    given, counts, failed, spent = arguments(), Counter(), [], 0
    product.use_one_thread()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    seeds = range(given.first, given.first + given.seeds)
    with ProcessPoolExecutor(given.jobs, get_context("spawn")) as pool:
        # A process that is spawned cannot import from `__main__`.
        from tests.oracle.__main__ import examine_seed

        results = (pool.map if given.jobs > 1 else map)(partial(examine_seed, given), seeds)
        for done, (name, seed, report, seconds) in enumerate(results, 1):
            counts.update(report.counts)
            spent += seconds
            if given.verbose:
                print(f"{name} {seed}: {seconds:.1f} s, {dict(+report.counts)}", flush=True)
            for finding in report.findings:
                print(f"{name} {seed}: {finding}", flush=True)
            if report.findings:
                failed.append((name, seed))
            if done % 100 == 0:
                print(f"{done} seeds, {len(failed)} with findings", flush=True)
    print(f"\n{given.seeds} seeds in {spent:.0f} processor seconds, {len(failed)} with findings.")
    print(", ".join(f"{name}: {count}" for name, count in sorted(counts.items())))
    if failed:
        print(f"Their cases and runs are in {given.keep}. To repeat one:")
    for name, seed in failed:
        print(f"  python -m tests.oracle --families {name} --first {seed} --seeds 1")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
