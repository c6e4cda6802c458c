"""Names for a register that gishealth writes."""

import re
from collections import Counter

_MAX_LENGTH = 100


def tidy(text: str) -> str:
    """Text that a spreadsheet will not take for a formula, as it would the designations =E01 and -QA1.

    >>> tidy("=E01+Q1"), tidy("  Bay\\tA ")
    ('E01+Q1', 'Bay A')
    """
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).split()).lstrip("=+-@# ")


class Names:
    """Gives out names that differ from each other in more than case, and that hold no "/"."""

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def new(self, wanted: str) -> str:
        """
        >>> names = Names()
        >>> names.new("Q1/a"), names.new("q1_A")
        ('Q1_a', 'q1_A (2)')
        """
        name = stem = tidy(wanted).replace("/", "_")[:_MAX_LENGTH].rstrip() or "unnamed"
        while self._uses[name.casefold()]:
            self._uses[stem.casefold()] += 1
            name = f"{stem} ({self._uses[stem.casefold()]})"
        self._uses[name.casefold()] = 1
        return name
