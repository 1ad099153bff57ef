"""The choice as it stands in the URL."""

import pytest

from pareto_rail.decision.choice import Step
from pareto_rail.decision.limits import Limit
from pareto_rail.errors import InputError
from pareto_rail_explorer.address import MAX_STEPS, Address

STEP = Step(("天津 & co",), (Limit("mean_wait", "<=", 1 / 3),))


def test_everything_survives_the_url():
    address = Address(run="a&b=c 北", lang="zh", note="<b>\n#?", shortlist=((1, 2.5),), others=())
    address = address.after(STEP).after(Step(near=(1, 2)), parent=0)
    assert Address.read(address.href) == address


def test_a_link_made_by_the_first_release_still_opens():
    link = (
        "?run=r&state=eJxdjT0KAjEUhK-yTGEVQla7oCdZFoka8EF-luS5FiG30cLeK-k5TFqn-2aGmYLMdsnQ06REAfklxdU2xO"
        "fx-r6fw2Y4R8wCjjxx7xUE41sD3ppwvBtiCCTrDFMMzd4fGp_iLVygldz9qc51bmuGoUeBfI2JHWXu_6NUYitVj0Pk_hBQf"
        "_HdMrs"
    )
    assert Address.read(link) == Address(run="r", shortlist=((1, 2),), note="n").after(STEP)


def test_a_step_taken_before_is_revisited():
    there = Address().after(STEP)
    assert there.but(at=0).after(STEP) == there


def test_a_full_history_drops_abandoned_branches_first():
    address = Address()
    for number in range(MAX_STEPS):
        address = address.after(Step(near=(number,)), parent=0)
    assert address.after(STEP).steps == ((0, Step(near=(MAX_STEPS - 1,))), (1, STEP))


@pytest.mark.parametrize(
    "changes", [{"at": 1}, {"steps": ((1, STEP),)}, {"period": (5, 5)}, {"note": "x" * 10**6}]
)
def test_an_impossible_state_is_refused(changes):
    with pytest.raises(InputError, match="damaged"):
        Address.read(Address().but(**changes).href)
