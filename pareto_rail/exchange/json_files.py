"""The JSON file of another tool, checked against the parts of it that are read."""

import json
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError, model_validator

from pareto_rail.errors import InputError, Mistake
from pareto_rail.scenario.files import MEGABYTE, decode, read_bytes

MAX_BYTES = 100 * MEGABYTE
_MOST_MISTAKES = 20


class JsonPart(BaseModel):
    """The base of every object in such a file. A null is the same as no key."""

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, given: Any) -> Any:
        return (
            {key: item for key, item in given.items() if item is not None}
            if isinstance(given, dict)
            else given
        )


Whole = TypeVar("Whole", bound=JsonPart)


def read_json(path: Path, form: type[Whole], tool: str, warnings: list[Mistake]) -> Whole:
    text = decode(read_bytes(path, MAX_BYTES), str(path), warnings)
    try:
        return form.model_validate(json.loads(text))
    except ValidationError as error:
        mistakes = []
        for found in error.errors()[:_MOST_MISTAKES]:
            problem = (
                str(found["ctx"]["error"].args[0]) if "error" in found.get("ctx", {}) else f"{found['msg']}."
            )
            key = ".".join(map(str, found["loc"]))
            problem = problem if key else f"It is not a {tool} diagram."
            mistakes.append(
                Mistake(problem, f"Correct it, or save it again from {tool}.", str(path), key=key)
            )
        raise InputError(*mistakes) from None
    except (ValueError, RecursionError) as error:
        problem = f"It is not whole JSON: {getattr(error, 'msg', 'it is nested too deeply')}."
        hint = f"Save it again from {tool}."
        raise InputError(Mistake(problem, hint, str(path), getattr(error, "lineno", None))) from None
