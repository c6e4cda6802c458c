"""The one way to read YAML: plain data only, within limits, with the line of every value.

The document is built from PyYAML's events and not by its loaders, which read `1e-5` as text and `no` as
false, keep the last of two equal keys, and expand aliases without limit.
"""

import codecs
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from gishealth.knowledge_base.problems import InputError, Problem, did_you_mean

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 100_000

Location = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_INTEGER = re.compile(r"[-+]?(0|[1-9]\d{0,17})")
_DECIMAL = re.compile(r"[-+]?((0|[1-9]\d*)(\.\d*)?|\d*\.\d+)([eE][-+]?\d+)?")
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}


class Strict(BaseModel):
    """The base of every model of a YAML file: immutable, and an unknown key is an error."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )


@dataclass(frozen=True)
class YamlFile:
    name: str
    data: Any
    lines: Mapping[Location, int]
    repeated_keys: tuple[Problem, ...] = ()

    def line(self, *location: str | int) -> int:
        """The line of the value at these keys and list positions, or of the nearest one above it."""
        return self.lines.get(self._existing(location), 1)

    def problem(self, location: Sequence[str | int], message: str) -> Problem:
        return Problem(self.name, self.line(*location), None, message)

    def validated(self, model: type[Model], at: Location = ()) -> Model:
        """The data (or its part `at`) as `model`. Raises InputError with every fault at once."""
        data = self.data
        for step in at:
            data = data[step]
        problems = [p for p in self.repeated_keys if not at]
        try:
            checked = model.model_validate({} if data is None else data)
        except ValidationError as error:
            problems += [self._described(details, model, at) for details in error.errors()]
        if problems:
            raise InputError(*sorted(problems, key=lambda problem: problem.row or 0))
        return checked

    def _existing(self, location: Sequence[str | int]) -> Location:
        """`location` less the steps that the file lacks, such as pydantic's names of union members."""
        found: Location = ()
        for step in location:
            if (*found, step) in self.lines:
                found = (*found, step)
        return found

    def _described(self, error: ErrorDetails, model: type[BaseModel], at: Location) -> Problem:
        location = (*at, *error["loc"])
        key = next((step for step in reversed(self._existing(location)) if isinstance(step, str)), None)
        given = str(error["input"])[:60]
        match error["type"]:
            case "extra_forbidden":
                key, message = None, f'"{key}" is not a key here.{did_you_mean(str(key), _keys(model))}'
            case "missing":
                key, message = None, f'"{location[-1]}" is missing. Add it.'
            case "enum" | "literal_error":
                choices = re.findall(r"'([^']*)'", error["ctx"]["expected"])
                message = f'"{given}" is not allowed.{did_you_mean(given, choices)}'
            case "value_error":
                message = str(error["ctx"]["error"])
            case "model_type" | "dict_type":
                message = f'Expected "key: value" pairs, and found "{given}".'
            case "tuple_type" | "list_type":
                message = f'Expected a list such as [a, b], and found "{given}".'
            case _:
                message = f'{error["msg"].replace("Input", "It", 1)}, and is "{given}".'
        return Problem(self.name, self.line(*location), key, message)


def read_yaml(path: Path, name: str | None = None) -> YamlFile:
    """Read a file, which messages call `name`. Raises InputError."""
    name = name or str(path)
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        message = f"The file cannot be read ({error.strerror}). Check its name and its permissions."
        raise InputError(Problem(name, None, None, message)) from None
    if len(content) > MAX_BYTES:
        raise InputError(Problem(name, None, None, f"The file is over {MAX_BYTES:,} bytes. Split it."))
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return parse_yaml(content.decode("utf-16" if is_utf16 else "utf-8-sig"), name)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(Problem(name, line, None, "This is not UTF-8 text. Save it as UTF-8.")) from None


def parse_yaml(text: str, name: str) -> YamlFile:
    builder = _Builder(name, yaml.parse(text, Loader=_LOADER))
    try:
        return builder.document()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        reason = getattr(error, "problem", None) or "it holds a control character"
        message = f'This is not valid YAML: {reason}. Indent with spaces, and quote text that holds ": ".'
        raise InputError(Problem(name, mark.line + 1 if mark else None, None, message)) from None


def _keys(model: type[BaseModel]) -> list[str]:
    schema = model.model_json_schema()
    return [key for part in (schema, *schema.get("$defs", {}).values()) for key in part.get("properties", ())]


def _scalar(event: yaml.ScalarEvent) -> object:
    text = event.value
    if event.style:
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _DECIMAL.fullmatch(text) else _WORDS.get(text.lower(), text)


class _Builder:
    def __init__(self, name: str, events: Iterator[yaml.Event]) -> None:
        self.name, self.events = name, events
        self.lines: dict[Location, int] = {}
        self.anchors: dict[str, tuple[object, int]] = {}
        self.repeated: list[Problem] = []
        self.count = 0
        self.line = 1

    def document(self) -> YamlFile:
        values = []
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and (value := self.value(event, ())) is not None:
                values.append(value)
            if len(values) > 1:
                raise self.refusal('A second document starts here. Remove the "---", or split the file.')
        return YamlFile(self.name, values[0] if values else None, self.lines, tuple(self.repeated))

    def refusal(self, message: str) -> InputError:
        return InputError(Problem(self.name, self.line, None, message))

    def value(self, event: Any, location: Location) -> object:
        self.line = event.start_mark.line + 1
        self.lines.setdefault(location, self.line)
        if getattr(event, "tag", None):
            raise self.refusal(f'Tags such as "{event.tag}" are not allowed. Write plain values.')
        if len(location) > MAX_DEPTH:
            raise self.refusal(f"Values are nested over {MAX_DEPTH} deep. Flatten them.")
        before = self.count
        self.count += 1
        value = self.alias(event.anchor) if isinstance(event, yaml.AliasEvent) else self.node(event, location)
        if self.count > MAX_VALUES:
            raise self.refusal(f"The file holds over {MAX_VALUES:,} values, aliases included. Split it.")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = (value, self.count - before)
        return value

    def alias(self, anchor: str | None) -> object:
        if anchor is None or anchor not in self.anchors:
            raise self.refusal(f'The alias "*{anchor}" has no finished anchor above it. Write the value out.')
        value, size = self.anchors[anchor]
        self.count += size
        return value

    def node(self, event: yaml.Event, location: Location) -> object:
        if isinstance(event, yaml.ScalarEvent):
            # Long text counts for more, or aliases of it could still fill the memory.
            self.count += len(event.value) // 100
            return _scalar(event)
        if isinstance(event, yaml.SequenceStartEvent):
            return [self.value(item, (*location, index)) for index, item in enumerate(self.children())]
        return self.mapping(location)

    def mapping(self, location: Location) -> dict[str, object]:
        pairs: dict[str, object] = {}
        merged: dict[str, object] = {}
        for key in self.children():
            self.line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarEvent) or key.tag:
                raise self.refusal('A key must be a plain word. Quote text that starts with "{" or "[".')
            if key.value in pairs:
                first = self.lines[(*location, key.value)]
                message = f'The key "{key.value}" is used twice (first on line {first}). Keep one.'
                self.repeated.append(Problem(self.name, self.line, None, message))
            self.lines.setdefault((*location, key.value), self.line)
            value = self.value(next(self.events), (*location, key.value))
            if key.value == "<<" and isinstance(value, dict):
                merged |= value
            else:
                pairs.setdefault(key.value, value)
        return merged | pairs

    def children(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event
