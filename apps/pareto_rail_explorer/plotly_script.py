"""Plotly's script, in a form that a browser starts sooner."""

from functools import cache

from plotly.offline import get_plotlyjs

_OUTER, _INNER, _END = "this, () => {", "var Plotly=(()=>{", "}));"


@cache
def plotly_script() -> bytes:
    """Its two outermost functions are put in brackets.

    A browser then compiles them in the background. Otherwise it reads all 5 MB twice more while the page
    waits. A version of Plotly that has another form is left as it is.
    """
    text = get_plotlyjs().rstrip()
    head, rest = text[:1000], text[1000:]
    if _OUTER in head and _INNER in head and rest.endswith(_END):
        head = head.replace(_OUTER, "this, (function () {").replace(_INNER, "var Plotly=(function(){")
        rest = rest.removesuffix(";") + ");"
    return (head + rest).encode()
