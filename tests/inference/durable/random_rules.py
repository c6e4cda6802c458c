"""Invented rule files that use every form of the rule language, nested and chained at random."""

import yaml

from gishealth.knowledge_base.expressions import COMPARISONS, MAX_LENGTH

WORDS = ["in", "inside", "1", "é"]
NUMBERS = [0, 1, 2, -1, 0.1, 0.3, 1e-05, 1e22]
FORMS = {
    "flag": [
        "{flag} and {flag}", "{flag} or {flag}", "{flag} or {flag} or {flag}", "not {flag}", "not {flag}",
        *(f"{{number}} {sign} {{number}}" for sign in COMPARISONS), "{limit} < {number} <= {number}",
        "{number} in [{limit}, {limit}]", "{number} not in [{limit}, {limit}]",
        "{term} == {word}", "{word} != {term}", "{term} == {term}", "{term} != {term}",
        "{term} in [{word}, {word}]", "{term} not in [{word}, {word}]",
        "{flag} == {flag}", "{flag} != true", "{flag} in [false]", "false or {flag}", "true and {flag}",
        "known({flag})", "known({number})", "not known({number})", "not known({term})",
        "first_known({flag}, false)", "choose({flag}, {flag}, {flag})", "sf6_liquefied({number}, {number})",
    ],
    "number": [
        "{limit}", "{limit}", "{number} + {number}", "{number} - {number}", "{number} * {number}",
        "{number} / {number}", "{number} ** 2", "-{number}", "abs({number})", "sqrt({number})",
        "log10({number})", "min({number}, {number})", "max({number}, {limit})",
        "first_known({number}, {number})", "choose({flag}, {number}, {limit})",
    ],
    "term": ["first_known({term}, {word})", "choose({flag}, {word}, {term})"],
}  # fmt: skip
FIELDS = {"flag": {"flag": True}, "number": {}, "term": {"one_of": WORDS}}


def rule_file(name, readings, rules):
    header = {"diagnostic": name, "title": name, "source": "Invented", "interval": "90 days"}
    rules = [{"id": f"{name}.r{number}", **rule} for number, rule in enumerate(rules)]
    return yaml.safe_dump(
        header | {"failure_mode": "dielectric_breakdown", "readings": readings, "rules": rules},
        sort_keys=False,
    )


def random_rule_file(name, chance):
    writer = _Writer(name, chance)
    readings = {fact: dict(FIELDS[kind]) for kind, facts in writer.facts.items() for fact in facts}
    rules = [rule for number in range(4) for rule in writer.deriving(f"d{number}")]
    rules += [{"when": writer.expression("flag"), "status": "Normal"} for _ in range(10)]
    chance.shuffle(rules)
    return rule_file(name, readings, rules)


class _Writer:
    def __init__(self, name, chance):
        self.chance = chance
        self.facts = {kind: [f"{name}_{kind}{number}" for number in range(2)] for kind in FORMS}

    def deriving(self, fact):
        """Up to three rules for one fact. The first derives a second fact, which may use the first."""
        kind, other = self.chance.choices(list(FORMS), k=2)
        rules = [
            {"when": self.expression("flag"), "derive": {fact: self.expression(kind)}}
            for _ in range(self.chance.randint(1, 3))
        ]
        self.facts[kind] += [fact, fact]
        rules[0]["derive"][f"{fact}b"] = self.expression(other)
        self.facts[other].append(f"{fact}b")
        return rules

    def expression(self, kind):
        text = self._part(kind, self.chance.randint(1, 3))
        return text if len(text) < MAX_LENGTH else self.expression(kind)

    def _part(self, kind, depth):
        if kind in ("limit", "word"):
            return repr(self.chance.choice(NUMBERS if kind == "limit" else WORDS))
        if depth == 0:
            return self.chance.choice(self.facts[kind])
        text, *holes = self.chance.choice(FORMS[kind]).split("{")
        for inner, _, rest in (hole.partition("}") for hole in holes):
            text += f"({self._part(inner, self.chance.randrange(depth))}){rest}"
        return text
