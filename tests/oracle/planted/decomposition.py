"""Errors in the cut into pieces, and in the bounds from one place of a line."""

from tests.oracle.planted.error import Error

ERRORS = {
    "pieces' starts": Error(
        "models.timetable.decomposition:_parts",
        "network.allowing(piece)",
        "network.allowing([steps & steps - 1 for steps in piece])",
        "hybrid",
        "pieces+base",
        0,
    ),
    "coupled counts": Error(
        "front.archive.coupling:CoupledSums._agreed",
        "np.minimum(counts[:, last], limit)",
        "np.minimum(counts[:, last], (limit - 1).clip(0))",
        "hybrid",
        "horizon+pieces+pair",
        0,
    ),
    "sequences' lags": Error(
        "models.timetable.bounds.sequences:_longest_path",
        "    # Passages that keep",
        "    lags += 1\n    # Passages that keep",
        "sequences",
        "plain",
        0,
    ),
    "stretches' trains": Error(
        "models.timetable.bounds.stretches:stretch_program",
        "<= sum(runs))",
        "<= 0.9 * sum(runs))",
        "stretches",
        "tracks",
        0,
    ),
}
