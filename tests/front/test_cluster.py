"""Sweeps on a real Dask cluster on this machine."""

import socket

import psutil
import pytest
from distributed import Client, LocalCluster

from pareto_rail import InputError, sweep
from pareto_rail.front.parallel import cluster
from tests.runs.test_sweep import assert_reference_front
from tests.support.commands import wait_until


def test_the_same_front_though_a_worker_is_killed_midway():
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as local, Client(local) as client:
        workers = [psutil.Process(nanny.process.pid) for nanny in local.workers.values()]
        killed = []

        def kill_one(standing):
            if not killed and standing.open and (busy := [worker for worker in workers if worker.children()]):
                killed.append(busy[0])
                busy[0].kill()

        run = sweep("jingjin-stops", scheduler=local.scheduler_address, progress=kill_one)
        assert killed
        assert_reference_front(run, "jingjin-stops")
        wait_until(lambda: not any(client.run(lambda: len(psutil.Process().children())).values()))


def test_a_scheduler_that_does_not_answer(monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at {address}"):
            sweep("single-track", tmp_path, scheduler=address)
    assert sweep("single-track", tmp_path, workers=1).complete
