"""The figures are invented, and high enough for each overlap to happen some thousands of times."""

import pytest

from gishealth.reliability.load_points.indices import load_points
from tests.reliability.load_points.registers import part, register
from tests.reliability.load_points.simulation import simulate

# The formulas are high by about the share of the time that an asset is out: up to 1 % each here.
# The sampling error of the rarest case, 2,200 overlaps, is about 2 %.
TOLERANCE = 0.08
GRID = part("Grid", "source", "grid")


def two_feeders(line=(), breaker=()):
    feeders = [
        each
        for n in "12"
        for each in (
            part(f"S{n}", "source", f"far{n}"),
            part(f"L{n}", "line", f"far{n}", f"near{n}", 4, 20, **dict(line)),
            part(f"Q{n}", "circuit_breaker", f"near{n}", "bus", 0, **dict(breaker)),
        )
    ]
    return [*feeders, part("Town", "load", "bus")]


def bridge():
    ends = {"A": ("grid", "x"), "B": ("grid", "y"), "C": ("x", "y"), "D": ("x", "z"), "E": ("y", "z")}
    lines = [part(name, "line", *nodes, 4, 20) for name, nodes in ends.items()]
    return [GRID, *lines, part("Town", "load", "z")]


def maintained():
    parts = two_feeders()
    parts[1] |= {"maintenance_rate": 3, "maintenance_time": 40}
    return parts


def ring():
    active = {"active_failure_rate": 0.6, "switching_time": 2, "stuck_probability": 0.1}
    breakers = [
        part(f"Q{n}", "circuit_breaker", f"n{n}", f"n{(n + 1) % 4}", 1, 50, **active) for n in range(4)
    ]
    sources = [part(f"S{n}", "source", f"n{n}") for n in (0, 2)]
    return [*breakers, *sources, part("Town", "load", "n1")]


def standby():
    return [
        GRID,
        part("Main", "line", "grid", "bus", 3, 30, switching_time=0.3),
        part("Spare", "line", "grid", "tie", 3, 30, switching_time=0.3),
        part("Tie", "disconnector", "tie", "bus", 0, normally_open=True),
        part("Town", "load", "bus"),
    ]


def short_circuit_during_an_outage():
    """A fault on the spur trips feeder 1, which matters only while feeder 2 is out."""
    parts = two_feeders()
    parts[1]["failure_rate"] = 0
    return [*parts, part("Spur", "cable", "near1", "end", 4, 10, active_failure_rate=4, switching_time=1)]


CASES = {
    "overlaps": bridge(),
    "maintenance": maintained(),
    "stuck breakers": two_feeders(
        {"active_failure_rate": 2, "switching_time": 1}, {"stuck_probability": 0.05}
    ),
    "active failures": ring(),
    "normally open": standby(),
    "short circuit during an outage": short_circuit_during_an_outage(),
}


@pytest.mark.parametrize("parts", CASES.values(), ids=CASES)
def test_a_sequential_simulation_agrees(parts):
    simulated = simulate(parts, years=60_000)
    load = load_points(register(*parts)).loads[0]
    assert (load.failure_rate, load.outage_hours) == pytest.approx(simulated[load.asset], rel=TOLERANCE)
