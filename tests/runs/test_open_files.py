"""Windows refuses to move or remove a file that a program has open. Here the refusals are mocked."""

import errno
import os
import shutil
import time
from pathlib import Path

import pandas as pd
import pytest

from pareto_rail import InputError, open_run, sweep
from pareto_rail.runs.check import check_run
from pareto_rail.runs.job import Job
from pareto_rail.runs.settings import Settings
from pareto_rail.runs.storage import folder as folders
from pareto_rail.runs.storage.folder import at_rest, claimed, contents, copy_run, remove_files, replace_files
from pareto_rail.runs.storage.tables import csv_lines
from pareto_rail.runs.study import study
from pareto_rail.scenario.files import new_files, temporary_folder
from tests.support.railways import line, write

NAMES = ("timetables.csv", "front.csv", "run.json")


@pytest.fixture
def refuse(monkeypatch):
    """Takes a test of a move's source and target, and refuses the moves that pass it."""
    monkeypatch.setattr(time, "sleep", lambda _: None)

    def mock(refused):
        def move(source, target):
            if refused(source, target):
                raise PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))
            os.replace(source, target)  # noqa: PTH105

        monkeypatch.setattr(Path, "replace", move)
        monkeypatch.setattr(Path, "rename", move)

    return mock


@pytest.fixture
def scenario(tmp_path):
    (tmp_path / "in").mkdir()
    services = [{"id": name, "route": list("AB")} for name in "ab"]
    return write(tmp_path / "in", {**line("AB", horizon=20), "services": services})


def save(folder, content):
    replace_files(folder, {name: [content] for name in NAMES})


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != ".lock"}


def test_a_refused_move_is_tried_again(tmp_path, refuse):
    save(tmp_path, b"old")
    answers = iter([True, True, False] * 20)
    refuse(lambda *_: next(answers))
    save(tmp_path, b"new")
    assert held(tmp_path) == dict.fromkeys(NAMES, b"new")


@pytest.mark.parametrize("name", NAMES)
def test_no_file_changes_even_for_a_moment_while_one_is_open(tmp_path, refuse, name):
    save(tmp_path, b"old")
    seen = set()
    refuse(lambda _, target: seen.update((tmp_path / n).read_bytes() for n in NAMES) or target.name == name)
    with pytest.raises(PermissionError):
        save(tmp_path, b"new")
    with pytest.raises(PermissionError):
        remove_files(tmp_path, NAMES)
    assert seen == {b"old"} and held(tmp_path) == dict.fromkeys(NAMES, b"old")


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("first", [True, False])
def test_a_file_opened_at_the_last_instant_undoes_the_save(tmp_path, refuse, monkeypatch, links, first):
    def no_link(*_):
        raise OSError(errno.EINVAL, "Incorrect function")

    if not first:
        save(tmp_path, b"old")
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", no_link)
    before = held(tmp_path)
    refuse(lambda source, target: source != target and target.name == "run.json")
    with pytest.raises(PermissionError):
        save(tmp_path, b"new")
    assert held(tmp_path) == before


def test_a_sweep_goes_on_past_refused_saves_and_resumes_after_a_refused_last_one(
    scenario, tmp_path, refuse, monkeypatch
):
    out, real, states = tmp_path / "run", Job._save, []

    def save_often(job, state, *more, **options):
        states.append(state)
        real(job, state, *more, **options)
        job._next_save = 0
        assert not list(check_run(open_run(out)))

    with monkeypatch.context() as patch:
        patch.setattr(Job, "_save", save_often)
        refuse(lambda _, target: target.name == "front.csv" and len(states) > 1)
        with pytest.raises(InputError, match=r"front\.csv: .*Close any program.*--resume"):
            sweep(scenario, out, workers=1)
    assert states.count("running") > 1 and states[-1] == "finished"
    assert not list(check_run(open_run(out)))
    refuse(lambda *_: False)
    standings = []
    run = sweep(scenario, out, resume=True, workers=1, progress=standings.append)
    # Six trains fit, at minutes 0, 3, ... 15.
    assert standings[0].points == 7 and run.complete and run.front["a"].tolist() == list(range(7))


def test_a_study_goes_on_while_its_table_is_open(scenario, tmp_path, refuse):
    out = tmp_path / "study"
    arguments = str(tmp_path / "in"), {}, {"headway": [5, 15]}, out
    refuse(lambda _, target: target.name == "study.csv")
    with pytest.raises(InputError, match=r"study\.csv: .*--resume"):
        study(*arguments, Settings(workers=1))
    assert [open_run(run).complete for run in contents(out)] == [True, True]
    refuse(lambda *_: False)
    study(*arguments, Settings(workers=1, resume=True))
    assert pd.read_csv(out / "study.csv")["points"].tolist() == [4 + 1, 2 + 1]


def test_a_copy_holds_one_save_and_no_lock(tmp_path, monkeypatch):
    run, real, saves = tmp_path / "run", shutil.copyfile, [b"new"]

    def copy_and_save(source, target):
        real(source, target)
        if saves:
            save(run, saves.pop())

    with claimed(run):
        save(run, b"old")
        monkeypatch.setattr(folders.shutil, "copyfile", copy_and_save)
        copy_run(run, tmp_path / "copy")
        with at_rest(run) as steady:
            save(run, b"newer")
            assert held(steady) == held(tmp_path / "copy") == dict.fromkeys(NAMES, b"new")
    assert not (tmp_path / "copy" / ".lock").exists() and not steady.exists()


def test_a_run_whose_first_save_is_refused_can_be_resumed(scenario, tmp_path, refuse, monkeypatch):
    real = folders.FileLock.release

    def release(lock, *arguments, **options):
        """As on Windows, the file goes with the lock."""
        if lock.is_locked:
            Path(lock.lock_file).unlink()
        real(lock, *arguments, **options)

    monkeypatch.setattr(folders.FileLock, "release", release)
    refuse(lambda _, target: target.name == "run.json")
    with pytest.raises(InputError, match="--resume"):
        sweep(scenario, tmp_path / "run", workers=1)
    refuse(lambda *_: False)
    assert sweep(scenario, tmp_path / "run", resume=True, workers=1).complete


def test_new_files_arrive_all_or_none(tmp_path, refuse):
    refuse(lambda _, target: target.name == "b")
    with pytest.raises(PermissionError), new_files(tmp_path) as draft:
        (draft / "a").touch()
        (draft / "b").touch()
    assert not list(tmp_path.iterdir())


def test_a_temporary_file_that_stays_open_is_no_failure(refuse, monkeypatch):
    real = os.unlink

    def unlink(path, **options):
        if Path(path).name == "open":
            raise PermissionError(errno.EACCES, "The file is in use")
        real(path, **options)

    with monkeypatch.context() as patch, temporary_folder() as folder:
        (folder / "open").touch()
        (folder / "closed").touch()
        patch.setattr(os, "unlink", unlink)
    assert list(held(folder)) == ["open"]
    shutil.rmtree(folder)


def test_what_a_file_manager_leaves_does_not_count(tmp_path):
    (tmp_path / "desktop.ini").touch()
    assert not contents(tmp_path)


def test_a_large_sum_of_money_keeps_its_cents():
    assert csv_lines([[1234567890123.45, 0.1 + 0.2]]) == "1234567890123.45,0.3\n"
