"""Simulated recordings of a breaker's operation, for the tests and the `fleet` example. None is measured.

Each model gives its value at any time, in ms from the command, so its faults are known exactly.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]


@dataclass(frozen=True)
class Coil:
    """A first peak, a dip, a rise to the steady current, and the cut by the auxiliary switch."""

    header: ClassVar[str] = "current [A]"
    length_ms: ClassVar[float] = 70
    armature_current: float = 1.4
    release_ms: float = 12
    energised_ms: float = 40
    steady_current: float = 2.2
    dip: float = 0.35
    start_ms: float = 3

    def at(self, time_ms: Samples) -> Samples:
        t = np.maximum(time_ms - self.start_ms, 0)
        peak_ms, lowest = 0.65 * self.release_ms, (1 - self.dip) * self.armature_current
        rising = self.armature_current * np.sin(np.pi / 2 * t / peak_ms)
        moved = (t - peak_ms) / (self.release_ms - peak_ms)
        dipping = self.armature_current * (1 - self.dip * moved**2)
        settling = self.steady_current + (lowest - self.steady_current) * np.exp((self.release_ms - t) / 4)
        cut = self.steady_current * np.exp(np.minimum(self.energised_ms - t, 0))
        phases = [t < peak_ms, t < self.release_ms, t < self.energised_ms]
        return np.select(phases, [rising, dipping, settling], cut)


@dataclass(frozen=True)
class Travel:
    """A stroke that speeds up and slows down evenly, and then rings out at its end."""

    header: ClassVar[str] = "travel [mm]"
    length_ms: ClassVar[float] = 160
    from_mm: float = 120
    to_mm: float = 0
    start_ms: float = 15
    duration_ms: float = 40
    overshoot_mm: float = 2
    offset_mm: float = 0

    def at(self, time_ms: Samples) -> Samples:
        part = np.clip((time_ms - self.start_ms) / self.duration_ms, 0, 1)
        progress = np.where(part < 0.5, 2 * part**2, 1 - 2 * (1 - part) ** 2)
        since = np.maximum(time_ms - self.start_ms - self.duration_ms, 0)
        ringing = self.overshoot_mm * np.exp((5 - since) / 15) * np.sin(2 * np.pi * since / 20)
        stroke = self.to_mm - self.from_mm
        return self.from_mm + self.offset_mm + stroke * progress + np.sign(stroke) * ringing


@dataclass(frozen=True)
class Impact:
    time_ms: float
    strength_g: float
    khz: float


LATCH, CONTACTS, DASHPOT = Impact(12, 30, 1.6), Impact(30, 60, 0.9), Impact(55, 90, 0.5)


@dataclass(frozen=True)
class Vibration:
    """Impacts that each ring out. `phase` differs from one operation to the next."""

    header: ClassVar[str] = "acceleration [g]"
    length_ms: ClassVar[float] = 110
    impacts: tuple[Impact, ...] = (LATCH, CONTACTS, DASHPOT)
    shift_ms: float = 0
    phase: float = 0

    def at(self, time_ms: Samples) -> Samples:
        total = np.zeros_like(time_ms)
        for number, impact in enumerate(self.impacts, start=1):
            t = np.maximum(time_ms - self.shift_ms - impact.time_ms, 0)
            envelope = impact.strength_g * (np.exp(-t / 5) - np.exp(-t / 0.4))
            total += envelope * np.sin(2 * np.pi * impact.khz * t + number * self.phase)
        return total


def record(
    model: Coil | Travel | Vibration, *, khz: float = 10, noise: float = 0, seed: int = 0
) -> tuple[Samples, Samples]:
    """Times and values. `noise` is a standard deviation, as a share of the curve's extent."""
    time_ms = np.arange(0, model.length_ms, 1 / khz)
    values = model.at(time_ms)
    return time_ms, values + np.random.default_rng(seed).normal(0, noise * np.ptp(values), len(values))


def write_trace(
    path: Path, model: Coil | Travel | Vibration, *, khz: float = 10, noise: float = 0, seed: int = 0
) -> Path:
    samples = zip(*record(model, khz=khz, noise=noise, seed=seed), strict=True)
    lines = [f"time [ms],{model.header}", *(f"{time:.6g},{round(value, 2) + 0:g}" for time, value in samples)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    return path
