"""Where the numbers of an axis and the names of points go, whichever way a chart is drawn."""

import math
from collections.abc import Sequence

Box = tuple[float, float, float, float]
_WAYS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1))
_LONGEST = 24


def tick_label(value: float, _: object = None) -> str:
    if abs(value) >= 1e6:
        return f"{value / 1e6:g}M"
    return f"{value / 1e3:g}k" if abs(value) >= 1e4 else f"{round(value, 10) + 0:g}"


def log_steps(low: float, high: float) -> tuple[int, ...]:
    return (1,) if high / low > 1000 else (1, 3) if high / low > 40 else (1, 2, 5)


def ticks(low: float, high: float, whole: bool, log: bool) -> list[float]:
    if log:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        return [v for power in powers for step in log_steps(low, high) if low <= (v := step * 10.0**power) <= high]
    least = max((high - low) / 6, whole)
    step = next(v for n in (1, 2, 5, 10) if (v := n * 10.0 ** math.floor(math.log10(least))) >= least)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def short(name: str) -> str:
    name = name.removesuffix(" Lake")
    return name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"


def place(points: Sequence[tuple[float, float, str]], frame: Box, size: float) -> list[tuple[float, float]]:
    """The middle of each name: the nearest spot in the frame that covers no named point or earlier name."""
    taken = [(x - size / 2, y - size / 2, x + size / 2, y + size / 2) for x, y, _ in points]
    found = []
    for x, y, name in points:
        half = 0.3 * size * len(name)
        spots = [
            (x + across * (half + far * size), y + up * (far + 0.5) * size)
            for far in (0.6, 1.6, 3, 4.5)
            for across, up in _WAYS
        ]
        boxes = [(a - half, b - 0.55 * size, a + half, b + 0.55 * size) for a, b in spots]
        covered = [
            round(sum(_shared(box, other) for other in taken) + 9 * (_shared(box, box) - _shared(box, frame)), 3)
            for box in boxes
        ]
        best = covered.index(min(covered))
        taken.append(boxes[best])
        found.append(spots[best])
    return found


def _shared(a: Box, b: Box) -> float:
    return max(min(a[2], b[2]) - max(a[0], b[0]), 0) * max(min(a[3], b[3]) - max(a[1], b[1]), 0)
