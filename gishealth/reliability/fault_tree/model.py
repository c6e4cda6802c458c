"""A fault tree: gates over basic events, and the gate at the top."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum


class Operator(StrEnum):
    """The values are Open-PSA's names."""

    AND = "and"
    OR = "or"
    AT_LEAST = "atleast"
    NOT = "not"
    XOR = "xor"
    """An odd number of the inputs."""


@dataclass(frozen=True)
class Gate:
    """An AND of no inputs always occurs, and an OR of none never does."""

    operator: Operator
    inputs: tuple[str, ...]
    """Names of gates and of basic events."""
    minimum: int = 0
    """For AT_LEAST: how many of the inputs must occur."""
    label: str = ""

    def occurs(self, occurring_inputs: int) -> bool:
        match self.operator:
            case Operator.AND:
                return occurring_inputs == len(self.inputs)
            case Operator.OR:
                return occurring_inputs > 0
            case Operator.AT_LEAST:
                return occurring_inputs >= self.minimum
            case Operator.NOT:
                return occurring_inputs == 0
            case Operator.XOR:
                return occurring_inputs % 2 == 1


@dataclass(frozen=True)
class BasicEvent:
    probability: float | None = None
    """None where only the cut sets are wanted."""
    label: str = ""


@dataclass(frozen=True)
class FaultTree:
    """A name is any text, and stands for a gate or for an event, never both. No gate leads to itself.

    >>> tree = FaultTree(
    ...     top="no supply",
    ...     gates={
    ...         "no supply": Gate(Operator.OR, ("F1/Q0", "no busbar")),
    ...         "no busbar": Gate(Operator.AND, ("F1/Q1", "F1/Q2")),
    ...     },
    ...     events={"F1/Q0": BasicEvent(0.01), "F1/Q1": BasicEvent(0.1), "F1/Q2": BasicEvent(0.1)},
    ... )
    >>> list(tree.bottom_up())
    ['F1/Q0', 'F1/Q1', 'F1/Q2', 'no busbar', 'no supply']
    """

    top: str
    """The name of a gate."""
    gates: Mapping[str, Gate]
    events: Mapping[str, BasicEvent]
    name: str = "fault-tree"

    def bottom_up(self) -> Iterator[str]:
        """The events and gates that the top depends on, each once, and each gate after its inputs."""
        seen = {self.top}
        path = [(self.top, iter(self.gates[self.top].inputs))]
        while path:
            name = next((name for name in path[-1][1] if name not in seen), None)
            if name is None:
                yield path.pop()[0]
            else:
                seen.add(name)
                path.append((name, iter(self.gates[name].inputs if name in self.gates else ())))
