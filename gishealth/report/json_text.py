"""Results as JSON. A number that is not finite becomes null, so that every parser takes the output."""

import dataclasses
import json
import math
from collections.abc import Mapping
from datetime import date
from pathlib import PurePath
from typing import Any

from pydantic import BaseModel


def json_text(data: Mapping[str, object]) -> str:
    """
    >>> print(json_text({"as_of": date(2026, 2, 12), "ttf_days": math.inf}))
    {
      "as_of": "2026-02-12",
      "ttf_days": null
    }
    """
    members = (f"  {json.dumps(key)}: {_member(value)}" for key, value in data.items())
    return "{\n" + ",\n".join(members) + "\n}"


def _member(value: Any) -> str:
    if hasattr(value, "write_ndjson"):
        # A data frame writes its own rows, a line each, far faster than the json module could.
        rows = value.write_ndjson().rstrip("\n").replace("\n", ",\n    ")
        return f"[\n    {rows}\n  ]" if rows else "[]"
    return json.dumps(_plain(value), indent=2, ensure_ascii=False).replace("\n", "\n  ")


def _plain(value: Any) -> object:
    if isinstance(value, BaseModel):
        value = value.model_dump()
    elif dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif hasattr(value, "to_dicts"):
        value = value.to_dicts()
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, date | PurePath):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
