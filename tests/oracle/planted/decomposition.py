"""Errors in the cut into pieces, and in the bounds from the sections of a line."""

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
        "models.timetable.bounds.sequences:section_kinds",
        "lags[np.ix_(firsts, firsts)]",
        "lags[np.ix_(firsts, firsts)] + 1",
        "sequences",
        "plain",
        0,
    ),
    "tracks in the decomposition": Error(
        "models.timetable.bounds.line.arrays:_places",
        "if visit.passing else 0, gap",
        "if visit.passing else 0, gap + 4",
        "decomposition",
        "tracks",
        0,
    ),
}
