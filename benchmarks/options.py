"""The Caltrain line with 15 options, and so with 32,768 variants."""

from collections.abc import Iterator

from benchmarks.measuring import Row, watch
from pareto_rail import load_scenario
from pareto_rail.scenario.files import temporary_folder

_MORE_PLACES = {
    "south_sf": 28, "san_bruno": 25, "burlingame": 32, "san_mateo": 38, "belmont": 20,
    "san_carlos": 23, "menlo_park": 34, "palo_alto": 40, "san_antonio": 21, "sunnyvale": 29,
}  # fmt: skip
"""Further places to overtake, with invented costs."""
_SECONDS = 120


def fifteen_options() -> dict[str, object]:
    """Changes to `caltrain-options`. At each new place, local and limited trains that stop may wait."""
    data = load_scenario("caltrain-options")._document.data
    options = list(data["options"])
    for station, cost in _MORE_PLACES.items():
        waiting = (s for s in data["services"] if s["class"] != "express" and station in s["stops"])
        changes = {f"services.{service['id']}.stops.{station}": [0.5, 9] for service in waiting}
        options.append(
            {"id": f"loop-{station}", "cost": cost, "set": {f"stations.{station}.loop": True, **changes}}
        )
    return {"options": options}


def fronts(seeds: int) -> Iterator[Row]:
    """The bundled examples with options are measured with all the others."""
    with temporary_folder() as folder:
        load_scenario("caltrain-options", fifteen_options())._document.save(folder)
        for seed in range(seeds):
            yield {"seed": seed, **watch(folder, "--seed", seed, "--time-limit", _SECONDS).cells()}
