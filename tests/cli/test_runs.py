"""`sweep`, `solve` and `check` as commands: exit statuses, interruptions and crashes."""

import shutil
import signal

import psutil
import pytest

from pareto_rail import open_run
from tests.runs.test_sweep import assert_reference_front
from tests.support.commands import has_points, info, run, start, wait_until
from tests.support.railways import line, write


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    done = run("sweep", "single-track", "--out", folder, "--set", "name=Loop")
    assert done.returncode == 0 and "complete: 9 points" in done.stderr
    assert done.stdout.split()[:4] == ["point", "down", "up", "status"]
    return folder


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("scenario.yaml", "headway: 5", "headway: 6", "rule 4 (headway)"),
        ("timetables.csv", "\n1,up-1,up,C,,06:", "\n1,up-1,up,C,,05:", "point 1: rule 1"),
        ("timetables.csv", "\n1,up-1,up,C,,06:", "\n1,up-1,up,C,,soon", "point 1: times"),
        ("front.csv", "\n1,0,12,", "\n1,0,13,", "point 1: front: front.csv gives 'up' as 13"),
    ],
)
def test_check_finds_tampering(finished, tmp_path, file, old, new, message):
    copy = shutil.copytree(finished, tmp_path / "copy")
    text = (copy / file).read_text()
    assert old in text
    (copy / file).write_text(text.replace(old, new))
    done = run("check", copy)
    assert done.returncode == 1 and message in done.stdout


def test_exit_statuses(finished, tmp_path):
    assert run("check", finished).stdout == "9 plans checked: no violations.\n"
    done = run("sweep", "single-track", "--out", tmp_path / "a", "--method", "hybird", "--time-limit", "nan")
    assert done.returncode == 2 and "Did you mean 'hybrid'?" in done.stderr and "--time-limit" in done.stderr
    assert run("check", tmp_path / "a").returncode == 2
    done = run("solve", "single-track", "--out", tmp_path / "b", "--set", "services.up.min=13")
    assert done.returncode == 3 and "service 'up' (min 13)" in done.stderr


def test_check_lists_an_existing_timetables_conflicts_and_occupancy(tmp_path):
    base = {name: [("A", None, t), ("B", t + 5, None)] for name, t in (("x", 0), ("y", 2), ("z", 20))}
    write(tmp_path, {**line(), "services": [{"id": "new", "route": ["A", "B"]}]}, base)
    done = run("check", tmp_path / "scenario.yaml", "--period", "06:00-06:10")
    assert done.returncode == 1
    assert (
        "rule 4 (headway): x and y, at A > B, 06:02:00" in done.stdout
        and "60.0%       2  A > B" in done.stdout
    )


def test_the_time_limit_leaves_a_checked_partial_front(tmp_path):
    done = run("sweep", "jingjin-day", "--out", tmp_path, "--time-limit", 12, "--method", "evolve")
    front = open_run(tmp_path).front
    assert done.returncode == 0 and "time limit" in done.stderr and "sample" in done.stderr
    assert len(front) and set(front["status"]) == {"feasible"} and (front["gap"] > 0).all()
    assert not info(tmp_path)["complete"] and run("check", tmp_path).returncode == 0


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_ended_sweep_leaves_no_worker_and_resumes_to_the_same_front(tmp_path, ending):
    sweep = start("sweep", "jingjin-stops", "--out", tmp_path, "--method", "evolve", "--workers", 1)
    wait_until(lambda: has_points(tmp_path))
    workers = psutil.Process(sweep.pid).children()
    sweep.send_signal(ending)
    assert "Traceback" not in sweep.communicate()[1]
    assert sweep.returncode == {signal.SIGINT: 130, signal.SIGKILL: -9}[ending]
    assert workers
    wait_until(lambda: not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers))
    assert len(open_run(tmp_path).front)
    assert run("sweep", "jingjin-stops", "--out", tmp_path, "--resume", "--method", "hybrid").returncode == 0
    assert_reference_front(open_run(tmp_path), "jingjin-stops")


def test_a_killed_worker_costs_one_task(tmp_path):
    sweep = start("sweep", "mixed-freight", "--out", tmp_path, "--workers", 1)
    wait_until(psutil.Process(sweep.pid).children)
    psutil.Process(sweep.pid).children()[0].kill()
    assert "A worker ended" in sweep.communicate()[1]
    assert_reference_front(open_run(tmp_path), "mixed-freight")
