"""Random expressions over a small diagnostic, and what they mean one value at a time."""

import math
import operator

from hypothesis import strategies as st

HEAD = """\
diagnostic: probe
failure_mode: dielectric_breakdown
interval: 90 days
readings: {x: {}, y: {}, w: {one_of: [low, mid, high]}, f: {flag: true}}
"""
WORDS = ("low", "mid", "high")
COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "==": operator.eq, "!=": operator.ne,
}  # fmt: skip
STRICT = COMPARISONS | {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "**": math.pow,
    "sqrt": math.sqrt, "log10": math.log10, "abs": abs, "min": min, "max": max, "not": operator.not_,
    "in": lambda value, *options: value in options,
}  # fmt: skip


def _forms(*templates):
    """Each template is a format and the strategies of its blanks."""
    return st.one_of(st.builds(text.format, *parts) for text, *parts in templates)


def conditions(depth, *, is_linear=False):
    """Well-typed conditions. Each level is built from the one below."""
    pick = st.sampled_from
    number, flag = (
        pick(["x", "y", "x", "y", "0", "1", "2", "-1"]),
        pick(["f", "known(x)", "known(w)", "true"]),
    )
    word = pick([f'"{each}"' for each in WORDS])
    for _ in range(depth):
        curved = [
            ("({} {} {})", number, pick("*/"), number),
            ("({}) ** {}", number, pick([2, 0, -1, 0.5])),
            ("{}({})", pick(["sqrt", "log10"]), number),
        ]
        number, flag = (
            _forms(
                ("{}", number),
                ("({} {} {})", number, pick("+-"), number),
                ("({} {} 2)", number, pick("*/")),
                ("abs(-{})", number),
                ("{}({}, {})", pick(["min", "max", "first_known"]), number, number),
                ("choose({}, {}, {})", flag, number, number),
                *([] if is_linear else curved),
            ),
            _forms(
                ("({} {} {})", number, pick(list(COMPARISONS)), number),
                ("({} < {} <= {})", number, number, number),
                ("({} {} {})", flag, pick(["and", "or", "==", "!="]), flag),
                ("(not {})", flag),
                ("known({})", number),
                ("first_known({}, {})", flag, flag),
                ("({} in [0, 2])", number),
                ("(w {} [{}, {}])", pick(["in", "not in"]), word, word),
                ("(first_known(w, {}) == {})", word, word),
            ),
        )
    return flag


def meaning(expression, row):
    """SQL's logic in plain Python. None is "not known"."""
    if hasattr(expression, "name"):
        return row[expression.name]
    if hasattr(expression, "value"):
        return expression.value
    name, values = expression.operator, [meaning(operand, row) for operand in expression.operands]
    if name in ("and", "or"):
        decisive = name == "or"
        return decisive if decisive in values else None if None in values else not decisive
    if name == "known":
        return values[0] is not None
    if name == "first_known":
        return next((value for value in values if value is not None), None)
    if name == "choose":
        return None if values[0] is None else values[1] if values[0] else values[2]
    try:
        result = None if None in values else STRICT[name](*values)
    except (ArithmeticError, ValueError):
        return None
    return float(f"{result:.12g}") if isinstance(result, float) else result
