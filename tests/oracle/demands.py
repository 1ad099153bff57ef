"""Objectives and minimums as both railway models read them. Values are whole thousandths."""

from copy import deepcopy

from tests.oracle.truth import Objective


def thousandths(value):
    return round(1000 * value)


def listed_objectives(data, single=False):
    """The objectives in the form of a list, each with its services."""
    services, given = data["services"], data["objectives"]
    if single:
        given = [{"name": "output", "measure": "output"}]
    elif isinstance(given, dict):
        if given["by"] == "period":
            items = [{"name": name, "period": span} for name, span in data["periods"].items()]
        else:
            labels = {s["id"]: (s["tags"] | {"service": s["id"]})[given["by"]] for s in services}
            items = [
                {"name": label, "services": [name for name in labels if labels[name] == label]}
                for label in sorted(set(labels.values()))
            ]
        given = [item | {"measure": given.get("measure")} for item in items]
    return [{"services": [service["id"] for service in services]} | item for item in given]


def worth(item, service):
    """What one train of the service adds to the objective, if it leaves in the objective's period."""
    value = service.get("value", 1) if item.get("measure") == "output" else 1
    return thousandths(value) * (service["id"] in item["services"])


def objective_of(item):
    return Objective(item["name"], unit="value" if item.get("measure") == "output" else "trains")


def with_named_demands(data, message):
    """The scenario without the minimums and regular services that the message does not name."""
    data = deepcopy(data)
    for item in data["services"] + (data["objectives"] if isinstance(data["objectives"], list) else []):
        name = f"service '{item['id']}'" if "id" in item else f"objective '{item['name']}'"
        for key, word in (("min", "min"), ("every", "every"), ("per_hour", item.get("per_hour"))):
            if f"{name} ({word} " not in message:
                item.pop(key, None)
    return data


def draw_value(rng, features):
    """Nearly equal values, and those near a half of another, make the closest calls."""
    if features & {"money", "huge"}:
        top = 10**9 if "huge" in features else 10 ** rng.randint(5, 7)
        return rng.choice([top - rng.randint(0, 3), top // 2 + rng.randint(0, 3), rng.randint(1, top)]) / 1000
    if "values" in features:
        return rng.choice([0.001, 1.001, 0.333, 2.5, 999.999, 1000, 7])
    return rng.choice([1, 1, 1, 2, 1.5, 0.1])


def draw_least_output(rng, services):
    """A minimum that a few trains just meet or just miss."""
    total = sum(thousandths(service["value"]) for service in rng.choices(services, k=rng.randint(1, 3)))
    return min(max(total + rng.choice([-1, 0, 0, 1]), 1), 10**9) / 1000
