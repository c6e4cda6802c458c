"""Splits a tree into modules: parts that share no event with the rest, and so are solved on their own."""

from collections import Counter, defaultdict
from dataclasses import replace

from gishealth.reliability.fault_tree.model import BasicEvent, FaultTree, Gate, Operator

_ASSOCIATIVE = (Operator.AND, Operator.OR)


def split(tree: FaultTree) -> list[FaultTree]:
    """The modules, with the top's last. Each stands as an event, under its top's name, in a later one.

    A gate that occurs while no event does is left in place: its cut sets could not be substituted.
    """
    tree = _with_twins_grouped(_flattened(_without_copies(tree)))
    tops = (_independent_gates(tree) - _occurring_unprompted(tree)) | {tree.top}
    return [_module(tree, name, tops) for name in tree.bottom_up() if name in tops]


def _without_copies(tree: FaultTree) -> FaultTree:
    """Equal gates become one. A file may spell one "not" out many times, which hides that it is shared."""
    first: dict[Gate, str] = {}
    same: dict[str, str] = {}
    for name in tree.bottom_up():
        if gate := tree.gates.get(name):
            inputs = tuple(same.get(below, below) for below in gate.inputs)
            same[name] = first.setdefault(Gate(gate.operator, inputs, gate.minimum), name)
    return replace(tree, gates={name: gate for gate, name in first.items()})


def _flattened(tree: FaultTree) -> FaultTree:
    """An OR takes over the inputs of an OR that feeds nothing else, and likewise an AND."""
    gates = {name: tree.gates[name] for name in tree.bottom_up() if name in tree.gates}
    uses = Counter(name for gate in gates.values() for name in gate.inputs)
    for name in reversed(list(gates)):
        gate = gates.get(name)
        if gate is None or gate.operator not in _ASSOCIATIVE:
            continue
        inputs, waiting = [], list(reversed(gate.inputs))
        while waiting:
            below = waiting.pop()
            if below in gates and uses[below] == 1 and gates[below].operator is gate.operator:
                waiting += reversed(gates.pop(below).inputs)
            else:
                inputs.append(below)
        gates[name] = Gate(gate.operator, tuple(dict.fromkeys(inputs)))
    return replace(tree, gates=gates)


def _with_twins_grouped(tree: FaultTree) -> FaultTree:
    """Independent inputs that feed the very same ORs, or ANDs, get a gate of their own: one more module."""
    independent = _independent_gates(tree) | set(tree.events)
    parents = defaultdict(list)
    for name, gate in tree.gates.items():
        for below in gate.inputs:
            parents[below].append(name)
    twins = defaultdict(list)
    for name, above in parents.items():
        if name in independent:
            twins[tuple(above)].append(name)
    gates = dict(tree.gates)
    group_of: dict[str, str] = {}
    for shared, names in twins.items():
        operator, *others = {tree.gates[name].operator for name in shared}
        if len(names) > 1 and not others and operator in _ASSOCIATIVE:
            group = f"\0{len(gates)}"
            gates[group] = Gate(operator, tuple(names))
            group_of |= dict.fromkeys(names, group)
    for name, gate in tree.gates.items():
        if gate.operator in _ASSOCIATIVE:
            inputs = dict.fromkeys(group_of.get(below, below) for below in gate.inputs)
            gates[name] = Gate(gate.operator, tuple(inputs))
    return replace(tree, gates=gates)


def _independent_gates(tree: FaultTree) -> set[str]:
    """The gates whose descendants are reached through them alone.

    A depth-first walk meets all those descendants, every time, between entering the gate and leaving it.
    """
    entered, left, last_met = {tree.top: 0}, {}, {}
    path = [(tree.top, iter(tree.gates[tree.top].inputs))]
    clock = 0
    while path:
        clock += 1
        name = next(path[-1][1], None)
        if name is None:
            name = path.pop()[0]
            left[name] = clock
        elif name not in entered:
            entered[name] = clock
            path.append((name, iter(tree.gates[name].inputs if name in tree.gates else ())))
        last_met[name] = clock
    earliest, latest, independent = dict(entered), last_met, set()
    for name in left:
        if name in tree.gates and (inputs := tree.gates[name].inputs):
            first, last = min(earliest[below] for below in inputs), max(latest[below] for below in inputs)
            if entered[name] < first and last < left[name]:
                independent.add(name)
            earliest[name], latest[name] = min(earliest[name], first), max(latest[name], last)
    return independent


def _occurring_unprompted(tree: FaultTree) -> set[str]:
    occurring: set[str] = set()
    for name in tree.bottom_up():
        if (gate := tree.gates.get(name)) and gate.occurs(sum(below in occurring for below in gate.inputs)):
            occurring.add(name)
    return occurring


def _module(tree: FaultTree, top: str, tops: set[str]) -> FaultTree:
    gates, events, waiting = {top: tree.gates[top]}, {}, list(tree.gates[top].inputs)
    while waiting:
        name = waiting.pop()
        if name in tops or name in tree.events:
            events[name] = BasicEvent()
        elif name not in gates:
            gates[name] = tree.gates[name]
            waiting += gates[name].inputs
    return FaultTree(top, gates, events)
