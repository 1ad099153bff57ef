from types import SimpleNamespace

from pareto_rail.figures.plans.resources import _busiest_stations, platforms
from pareto_rail.wording.words import Words
from tests.models.test_station_tracks import one_stop, standing
from tests.support.railways import write


def test_existing_trains_are_drawn_on_different_tracks_open_to_them(tmp_path):
    data = one_stop(tracks={"down": 1, "up": 1, "shared": 1})
    railway = write(tmp_path, data, standing(down=2))._model.railway
    [bars] = platforms(Words(), railway, [])["data"]
    assert sorted(bars["y"]) == ["B · down 1", "B · shared 1"]


def test_of_too_many_tracks_those_of_the_busiest_stations_are_kept():
    tracks = ["A"] * 20 + ["B"] * 20 + ["C"] * 10
    holds = [SimpleNamespace(station=station) for station in "CCB"]
    assert _busiest_stations(tracks, holds) == {"B", "C"}
    assert _busiest_stations(["A"] * 50, []) == {"A"}
