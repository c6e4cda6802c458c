"""A sequential Monte Carlo of one substation. It knows no cut sets, zones or outage formulas.

Each asset lives through its own history of failures and repairs. At every change of state the faults are
spread to the nearest working breakers, and power is traced from the sources.
"""

from collections import defaultdict

import numpy as np

YEAR = 8760


def simulate(parts, years, seed=1):
    """For each load's name: interruptions a year, and outage hours a year."""
    spells = _spells(parts, years * YEAR, np.random.default_rng(seed))
    flags = list(spells)
    times = np.concatenate([edge for flag in flags for edge in spells[flag]])
    steps = np.concatenate(
        [np.full(len(spells[flag][0]), sign << bit) for bit, flag in enumerate(flags) for sign in (1, -1)]
    )
    order = np.argsort(times, kind="stable")
    hours = np.diff(times[order])
    states, hours = np.cumsum(steps[order])[:-1][hours > 0], hours[hours > 0]
    distinct, index = np.unique(states, return_inverse=True)
    live = [_live_nodes(parts, {f for bit, f in enumerate(flags) if state >> bit & 1}) for state in distinct]
    found = {}
    for load in (each for each in parts if each["type"] == "load"):
        lost = np.array([load["from"] not in nodes for nodes in live])[index]
        found[load["asset"]] = (np.sum(lost[1:] & ~lost[:-1]) / years, hours[lost].sum() / years)
    return found


def _history(per_year, hours, horizon, random, at_least=0):
    count = int(per_year * horizon / YEAR * 1.1) + 50
    up = random.exponential(YEAR / per_year, count)
    down = at_least + random.exponential(hours - at_least, count)
    ends = np.cumsum(up + down)
    return (ends - down)[ends < horizon], ends[ends < horizon]


def _spells(parts, horizon, random):
    """The starts and ends of each (state, asset)."""
    spells, faults = {}, []
    for each in (each for each in parts if each["failure_rate"]):
        name, switching = each["asset"], each.get("switching_time", 0)
        starts, ends = _history(each["failure_rate"], each["repair_time"], horizon, random, switching)
        isolated = starts + switching
        spells["out", name] = starts, ends
        spells["not switched", name] = starts, isolated
        is_active = random.random(len(starts)) < each.get("active_failure_rate", 0) / each["failure_rate"]
        spells["short", name] = starts[is_active], isolated[is_active]
        faults.append(spells["short", name])
    forced = [spell for (state, _), spell in spells.items() if state == "out"]
    for each in parts:
        if each.get("maintenance_rate"):
            starts, ends = _history(each["maintenance_rate"], each["maintenance_time"], horizon, random)
            # Work is put off while anything is out.
            is_clear = sum(np.searchsorted(a, starts) - np.searchsorted(b, starts) for a, b in forced) == 0
            spells["maintained", each["asset"]] = starts[is_clear], ends[is_clear]
        if each.get("stuck_probability"):
            spells["stuck", each["asset"]] = _some(faults, each["stuck_probability"], random)
    return spells


def _some(spells, share, random):
    starts, ends = (np.concatenate(edges) for edges in zip(*spells, strict=True))
    chosen = np.flatnonzero(random.random(len(starts)) < share)
    chosen = chosen[np.argsort(starts[chosen])]
    is_apart = np.append(True, starts[chosen][1:] > np.maximum.accumulate(ends[chosen])[:-1])
    return starts[chosen][is_apart], ends[chosen][is_apart]


def _live_nodes(parts, flags):
    having = defaultdict(set)
    for state, name in flags:
        having[state].add(name)
    out = having["out"] | having["maintained"]
    is_switched = bool(out - having["not switched"])
    links = [
        each
        for each in parts
        if each["to"] and each["asset"] not in out and (is_switched or not each.get("normally_open"))
    ]
    unbroken = [
        each for each in links if each["type"] != "circuit_breaker" or each["asset"] in having["stuck"]
    ]
    shorted = {each[end] for each in parts if each["asset"] in having["short"] for end in ("from", "to")}
    dead = _spread(shorted, unbroken, set())
    dead |= {each["from"] for each in parts if each["asset"] in out and each["type"] == "busbar"}
    fed = {each["from"] for each in parts if each["type"] == "source" and each["asset"] not in out}
    return _spread(fed - dead, links, dead)


def _spread(nodes, links, barred):
    while more := {
        link[b] for link in links for a, b in (("from", "to"), ("to", "from")) if link[a] in nodes
    }.difference(nodes, barred):
        nodes = nodes | more
    return nodes
