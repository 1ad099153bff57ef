"""How many trains a service runs, and how regularly."""

from itertools import product

from tests.oracle.demands import listed_objectives
from tests.oracle.timetable.paths import departures, patterns
from tests.oracle.timetable.railway import seconds
from tests.oracle.truth import Unsuitable

HOUR = 3600


def keep_numbers(plan):
    for name, service in plan.railway.services.items():
        plan.model.add(plan.leaving([name]) >= service.get("min", 0))
        if "max" in service:
            plan.model.add(plan.leaving([name]) <= service["max"])


def keep_pairs(plan):
    for name, service in plan.railway.services.items():
        if "pair" in service:
            plan.model.add(plan.leaving([name]) == plan.leaving([service["pair"]]))


def keep_frequencies(plan):
    """A service runs at most one set of equally spaced copies of a path, and no other path."""
    railway, model = plan.railway, plan.model
    for name, service in railway.services.items():
        if "frequencies" not in service:
            continue
        sets_with = {train: [] for train in plan.runs if train.service == name}
        chosen = []
        for count, first in product(service["frequencies"], sets_with):
            copies = [first.moved(number * railway.cycle // count) for number in range(count)]
            if all(copy in sets_with for copy in copies):
                chosen.append(model.new_bool_var(""))
                for copy in copies:
                    sets_with[copy].append(chosen[-1])
        model.add_at_most_one(chosen)
        for train, flags in sets_with.items():
            model.add(plan.runs[train] == sum(flags))


def keep_every(plan):
    railway = plan.railway
    for item, first, end in _demanding(railway, "every"):
        every = railway.down(item["every"])
        begins = range(railway.cycle) if railway.cycle else range(first, end - every + 1)
        for begin in begins[:: railway.step]:
            plan.model.add(plan.leaving(item["services"], begin, begin + every) >= 1)


def keep_per_hour(plan):
    for item, first, end in _demanding(plan.railway, "per_hour"):
        for begin in range(first + -first % HOUR, end - HOUR + 1, HOUR):
            plan.model.add(plan.leaving(item["services"], begin, begin + HOUR) >= item["per_hour"])


def _demanding(railway, key):
    """The services and objectives with this key, and the times in which their trains could leave."""
    own = [service | {"services": [name]} for name, service in railway.services.items()]
    for item in own + listed_objectives(railway.data):
        if key in item:
            times = [
                time
                for service in map(railway.services.get, item["services"])
                for pattern in patterns(railway, service)
                for time in departures(railway, service, pattern.calls[-1].arrival)
            ]
            if not times:
                raise Unsuitable
            first, end = min(times), max(times) + railway.step
            if "period" in item:
                opens, closes = (railway.next_step(seconds(time)) for time in item["period"])
                first, end = max(first, opens), min(end, closes)
            yield item, first, end
