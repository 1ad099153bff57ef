"""The editor's controls. `editor.js` draws them, and sends what is done with them to `requests`."""

import json
from collections.abc import Mapping
from typing import Any

from dash import html

from pareto_rail_explorer.editor.requests import MAX_TEXT
from pareto_rail_explorer.widgets import Piece, aria, complaint

Sent = Mapping[str, str]
"""The fields of a `Request` that say which control it is."""


def control(label: str, value: str | bool, send: Sent | None = None, **more: Any) -> Piece:
    """A box to type in; one to tick if the value is a flag; or with `choices` a menu.

    With `send`, each change is an edit. With a `name`, it waits for its form.
    """
    if choices := more.pop("choices", None):
        more["choices"] = list(({value: value} | choices if value not in choices else choices).items())
    props = {"label": label, "value": value, "send": send, "longest": MAX_TEXT, **more}
    return {"namespace": "explorer", "type": "Control", "props": props}


def labelled(label: str, value: str | bool = "", style: str = "", **more: Any) -> Piece:
    """A control with its label beside it."""
    box, text = control(label, value, **more), html.Span(label)
    if isinstance(value, bool):
        return html.Label([box, text], className=f"tick {style}")
    return html.Label([text, box], className=f"field {style}")


def press(
    content: Piece, style: str = "button", title: str = "", disabled: bool = False, **send: str
) -> Piece:
    """A button that sends a request. `title` names one that has only a sign on it."""
    named = {"title": title, **aria(label=title)} if title else {}
    return html.Button(content, className=style, type="button", disabled=disabled, **_data(send), **named)


def form(action: str, verb: str, *fields: Piece, style: str = "adding", primary: bool = False) -> Piece:
    """Controls that are sent together, with a button and a place for what is wrong with them."""
    button = html.Button(verb, className="button primary" if primary else "button", type="submit")
    return html.Form([*fields, button, complaint(action)], className=style, **_data({"action": action}))


def _data(send: Sent) -> dict[str, Any]:
    return {"data-send": json.dumps(send)}
