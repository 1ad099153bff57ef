from pareto_rail.railway.counting import category_total
from pareto_rail.railway.network import Category, Railway, Service


def test_large_values_add_up_exactly():
    railway = Railway("", {}, {}, {"ore": Service("ore", (), value=999_999.999)}, ())
    output = Category("output", frozenset(["ore"]), by_value=True)
    assert category_total(railway, output, [("ore", None, 1)] * 19_999) == 19_998_999_980.001
