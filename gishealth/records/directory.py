"""Finding an asset or a compartment by as much of its name as a row gives."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from gishealth.knowledge_base.problems import nearest
from gishealth.records.tables.log import quoted
from gishealth.records.tables.spelling import name_key


class Name(NamedTuple):
    substation: str
    bay: str
    item: str

    def __str__(self) -> str:
        return "/".join(filter(None, self))

    @property
    def key(self) -> "Name":
        return Name(name_key(self.substation), name_key(self.bay), name_key(self.item))


@dataclass(frozen=True)
class Entry:
    name: Name
    id: int
    home: Path | None
    """The folder whose register lists it."""


class Directory:
    """Names match in any case and spacing, and a substation or a bay may be left out."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self._exact: dict[Name, list[Entry]] = defaultdict(list)
        self._by_item: dict[str, list[Entry]] = defaultdict(list)
        self._partial: dict[str, dict[Name, list[Entry]]] = {}
        for entry in entries:
            self.add(entry)

    def add(self, entry: Entry) -> None:
        key = entry.name.key
        self._exact[key].append(entry)
        self._by_item[key.item].append(entry)
        if key.item in self._partial:
            _index(self._partial[key.item], entry)

    def exactly(self, name: Name) -> list[Entry]:
        return self._exact.get(name.key, [])

    def find(self, name: Name, home: Path | None) -> list[Entry]:
        """Every different thing that `name` fits, in the register of `home`, or in any if it is None."""
        key = name.key
        found = self._exact.get(key, []) if key.substation and key.bay else self._fitting(key)
        if len(found) != 1 or found[0].home != home:
            found = list({e.id: e for e in found if home is None or e.home == home}.values())
        if len(found) > 1:
            return [entry for entry in found if entry.name.key == key] or found
        return found

    def suggestion(self, name: Name) -> str:
        """The nearest name, as a sentence to append to a message."""
        key = name.key
        item = key.item if key.item in self._by_item else nearest(key.item, self._by_item)
        candidates = {str(entry.name.key): entry.name for entry in self._by_item.get(item or "", [])[:2000]}
        match = nearest(str(key), candidates, cutoff=0.3)
        return f" Did you mean {quoted(candidates[match])}?" if match else ""

    def _fitting(self, key: Name) -> list[Entry]:
        if key.item not in self._partial:
            self._partial[key.item] = defaultdict(list)
            for entry in self._by_item.get(key.item, ()):
                _index(self._partial[key.item], entry)
        return self._partial[key.item].get(key, [])


def _index(partial: dict[Name, list[Entry]], entry: Entry) -> None:
    substation, bay, item = entry.name.key
    for tail in {Name(substation, "", item), Name("", bay, item), Name("", "", item)}:
        partial[tail].append(entry)
