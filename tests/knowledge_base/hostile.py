"""Rule files that try to run code, read files or use up time, each with a phrase of its refusal."""

HEAD = """\
diagnostic: probe
failure_mode: dielectric_breakdown
interval: 90 days
readings:
  x: {unit: K}
"""


def with_rules(*rules):
    return HEAD + "rules:\n" + "".join(f"  - {rule}\n" for rule in rules)


def with_condition(text):
    return with_rules(f"id: a\n    status: Normal\n    when: >-\n      {text}")


def with_reason(text):
    return with_rules(f"{{id: a, status: Normal, when: x > 0, because: '{text}'}}")


def _laughs():
    levels = [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]" for n in range(1, 12)]
    return HEAD + "l0: &l0 [a, a]\n" + "\n".join(levels)


def _nested_aliases():
    return (
        HEAD + "l0: &l0 a\n" + "\n".join(f"l{n}: &l{n} {'[' * 15}*l{n - 1}{']' * 15}" for n in range(1, 90))
    )


def _near_misses():
    facts = [f"{{id: d{n}, derive: {{{'a' * 50}_{n}: x}}}}" for n in range(1000)]
    return with_rules(
        *facts, *(f"{{id: u{n}, when: {'a' * 49}b_{n} > 0, status: Normal}}" for n in range(1000))
    )


def _table(rows):
    cells = "".join(f"        r{n}: [{n}..{n + 1}, Normal]\n" for n in range(rows))
    return with_rules(f"id: t\n    table:\n      given: [x]\n      rows:\n{cells}")


def _long_cycle():
    return with_rules(*(f"{{id: d{n}, derive: {{f{n}: f{(n + 1) % 1200} + 1}}}}" for n in range(1200)))


def _repeated_condition():
    first = f"{{id: a, status: Normal, when: &c {' or '.join(['x>1'] * 140)}}}"
    return with_rules(first, *(f"{{id: a{n}, status: Normal, when: *c}}" for n in range(3000)))


HOSTILE = {
    "python tag": (HEAD + "title: !!python/object/apply:os.mkdir [made]", "Tags"),
    "include tag": (HEAD + "title: !include secret.txt", "Tags"),
    "import": (with_condition("__import__('os').mkdir('made')"), "outside the rule language"),
    "open": (with_condition("open('secret.txt') == 1"), 'No function is called "open"'),
    "eval": (with_condition("eval('1') == 1"), 'No function is called "eval"'),
    "attribute": (with_condition("x.__class__ == 1"), "outside the rule language"),
    "plain attribute": (with_condition("x.real == 1"), 'is called "x.real"'),
    "subscript": (with_condition("x[0] == 1"), "outside the rule language"),
    "lambda": (with_condition("(lambda: 1)() == 1"), "outside the rule language"),
    "comprehension": (with_condition("x in [y for y in x]"), '"in" needs a list'),
    "f-string": (with_condition('f"{x.__class__}" == "a"'), "outside the rule language"),
    "operator as a function": (with_condition("ｎｏｔ()"), "outside the rule language"),
    "repeated text": (with_condition("'a' * 999999999999 == 'a'"), "a number is needed"),
    "attribute in a reason": (with_reason("{x.__class__.__mro__}"), 'is called "x.__class__.__mro__"'),
    "width in a reason": (with_reason("{x:>9999999999}"), "No reading or rating"),
    "tower of powers": (with_condition("x < 9 ** 9 ** 9 ** 9"), "A power needs"),
    "huge power": (with_condition("x < 10 ** 1000000000"), "A power needs"),
    "huge number": (with_condition("x < " + "9" * 900), "too large"),
    "shift": (with_condition("x < 1 << 999999999"), "outside the rule language"),
    "deep brackets": (with_condition("(" * 400 + "x" + ")" * 400), "cannot be read"),
    "deep negation": (with_condition("not " * 200 + "x > 0"), "nested over 30"),
    "long expression": (with_condition("x + " * 100_000 + "x > 0"), "characters long"),
    "doubling chains": (with_condition("0<(" * 25 + "x" + ")<1" * 25), "too many parts"),
    "deep lists": (HEAD + "title: " + "[" * 200_000 + "]" * 200_000, "nest"),
    "endless alias": (HEAD + "rules: &self [*self]", "no finished anchor"),
    "multiplying aliases": (_laughs(), "aliases included"),
    "nesting aliases": (_nested_aliases(), "nested over 20"),
    "aliased conditions": (_repeated_condition(), "names, numbers and operators"),
    "huge file": (HEAD + "# " + "a" * 1_000_000, "bytes"),
    "huge table": (_table(6000), "rules and table rows"),
    "long cycle": (_long_cycle(), "There is a cycle"),
    "near misses": (_near_misses(), "Checking stopped"),
    "unknown keys": (HEAD + "".join(f"titel{n}: a\n" for n in range(20_000)), "Checking stopped"),
    "endless unit": (HEAD + "units: {x: " + "s/" * 50_000 + "s}", "at most 40"),
    "trace as a default": (
        with_condition("x > 0") + "ratings: {r: {trace: coil, default: secret.txt}}",
        "cannot name a file",
    ),
}
