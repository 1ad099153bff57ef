"""Why one more train does not fit, in a planner's words."""

from pareto_rail.railway.analysis.blockers import Blocker, Reason
from pareto_rail.railway.network import Railway
from pareto_rail.wording.occupancy import share
from pareto_rail.wording.places import line_section_label, place_label
from pareto_rail.wording.words import Words, minutes, time_of_day

_NEW_TRAIN = "+"
"""The id of a train that was only tried begins with this."""


def heading(t: Words, blocker: Blocker) -> str:
    """The reason in two or three words. A pair has the reason of the service that is blocked."""
    return {
        Reason.FULL: t("Full line section"),
        Reason.SPEEDS: t("Speed differences"),
        Reason.SINGLE_TRACK: t("Single track"),
        Reason.NO_LOOP: t("No loop"),
        Reason.TRACK: t("Station tracks"),
        Reason.THROAT: t("Station throat"),
        Reason.FLEET: t("Too few trainsets"),
        Reason.CLOSURE: t("Closure"),
        Reason.HORIZON: t("Ends of the horizon"),
        Reason.SPACING: t("Free time in pieces"),
        Reason.MAXIMUM: t("Its maximum"),
        Reason.WINDOW: t("Its window"),
        Reason.FREQUENCIES: t("Even intervals"),
        Reason.NONE: t("There is room"),
    }[(blocker.partner or blocker).reason]


def explained(t: Words, railway: Railway, blocker: Blocker) -> str:
    """The reason with its place, its figures and the trains in the way."""
    if partner := blocker.partner:
        needed = t("There is a path this way, but {name} must run too.", name=t.label(partner.service))
        return t.paragraph([needed, explained(t, railway, partner)])
    trains = [t.numbered(name) for name in blocker.trains if not name.startswith(_NEW_TRAIN)]
    in_the_way = t("Trains in the way: {trains}.", trains=t.some(trains, 3)) if trains else ""
    return t.paragraph([_cause(t, railway, blocker), _evidence(t, blocker), in_the_way])


def _cause(t: Words, railway: Railway, blocker: Blocker) -> str:
    service, n, occupancy = railway.services[blocker.service], blocker.number, blocker.occupancy
    place = place_label(t, railway, blocker.place or (service.route[0], service.route[-1]))
    line = line_section_label(t, railway, occupancy) if occupancy else place
    time = time_of_day(blocker.departure or 0)
    match blocker.reason:
        case Reason.FULL if occupancy and railway.buffer:
            blanks = {"place": line, "share": share(occupancy)}
            return t("{place} is full: {share} occupied, before the buffer is added.", **blanks)
        case Reason.FULL if occupancy:
            return t("{place} is full: {share} occupied.", place=line, share=share(occupancy))
        case Reason.SPEEDS if blocker.departure is None:
            return t("Fast trains catch up with slow ones on {place}.", place=line)
        case Reason.SPEEDS:
            return t("It would come too close to a faster or slower train on {place}.", place=place)
        case Reason.SINGLE_TRACK:
            return t("Trains cannot cross on the single track {place}.", place=place)
        case Reason.NO_LOOP:
            return t("{place} has no loop, so a train that halts there blocks the line.", place=place)
        case Reason.TRACK:
            return t("No track is free at {place}, which has {n}.", place=place, n=n)
        case Reason.THROAT:
            return t("The routes through the throat of {place} are taken.", place=place)
        case Reason.CLOSURE:
            return t("{place} is closed when the train would need it.", place=place)
        case Reason.FLEET:
            return t("There is a path, but too few trainsets are spare. In use: {n}.", n=n)
        case Reason.HORIZON:
            journey = minutes(blocker.seconds or 0)
            return t(
                "No departure is left from which the journey of {n} min ends within the horizon.", n=journey
            )
        case Reason.MAXIMUM:
            return t("The scenario allows no more: its maximum is {n}.", n=n)
        case Reason.WINDOW if blocker.departure is not None:
            return t("Its window is full. There is a path outside it, at {time}.", time=time)
        case Reason.WINDOW:
            return t("No train can leave within its window.")
        case Reason.FREQUENCIES if n:
            return t("One more train would fit, but not {trains} at even intervals.", trains=t.trains(n))
        case Reason.FREQUENCIES:
            return t("It runs at the highest frequency that the scenario allows.")
        case Reason.NONE:
            return t("One more train could leave at {time}.", time=time)
    return t(
        "The line is not full, but its free time on {place} is in pieces too short for a train.", place=place
    )


def _evidence(t: Words, blocker: Blocker) -> str:
    """What the experiment without the rule showed."""
    lifted = (Reason.SPEEDS, Reason.SINGLE_TRACK, Reason.NO_LOOP, Reason.TRACK, Reason.THROAT, Reason.CLOSURE)
    if blocker.reason not in lifted:
        return ""
    if blocker.departure is not None:
        return t("But for that, one could leave at {time}.", time=time_of_day(blocker.departure))
    return t("That takes {n} min of the line section.", n=minutes(blocker.seconds)) if blocker.seconds else ""
