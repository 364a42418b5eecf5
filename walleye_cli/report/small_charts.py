"""Lay out small linear panels for an SVG template.

A year's report holds six panels for each of dozens of lakes, and matplotlib takes 50 ms over each.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from walleye_cli.report.charts import Figure, Panel, as_array
from walleye_cli.report.plotting import tick_label

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 280, 180, 38, 268, 24, 144


def lay_out(figure: Figure) -> dict[str, Any]:
    panels = [
        _panel(panel) | {"at": (place % figure.columns * WIDTH, place // figure.columns * HEIGHT)}
        for place, panel in enumerate(figure.panels)
    ]
    size = figure.columns * WIDTH, math.ceil(len(panels) / figure.columns) * HEIGHT + 12
    return {"panels": panels, "size": size, "box": (LEFT, TOP, RIGHT, BOTTOM)}


def _scale(
    values: np.ndarray, start: float, end: float, whole: bool
) -> tuple[Callable[[Any], np.ndarray], list[tuple[float, str]]]:
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if len(values) else (0, 1)
    pad = max((high - low) * 0.05, 0.6 * whole) or 1
    low, high = low - pad * (low != 0 or whole), high + pad

    def place(value: Any) -> np.ndarray:
        return np.round(start + (np.asarray(value) - low) / (high - low) * (end - start), 1)

    ticks = MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1).tick_values(low, high)
    return place, [(float(place(tick)), tick_label(tick)) for tick in ticks if low <= tick <= high]


def _panel(panel: Panel) -> dict[str, Any]:
    xs = [as_array(s.x) + side * s.width / 2 * (s.kind == "bars") for s in panel.series for side in (-1, 1)]
    ys = [as_array(series.y) for series in panel.series]
    at = {axis: [rule.value for rule in panel.rules if rule.axis == axis] for axis in "xy"}
    x, x_ticks = _scale(np.concatenate([*xs, at["x"]]), LEFT, RIGHT, panel.whole_x)
    y, y_ticks = _scale(np.concatenate([*ys, at["y"], [0] * panel.from_zero]), BOTTOM, TOP, False)
    marks = []
    for series in panel.series:
        across, up = x(as_array(series.x)), y(as_array(series.y))
        tips = series.tips or [""] * len(across)
        points = [
            (a, b, tip) for a, b, tip in zip(across.tolist(), up.tolist(), tips, strict=True) if not math.isnan(a + b)
        ]
        marks.append({"series": series, "points": points, "half": float(x(series.width) - x(0)) / 2})
    return {
        "panel": panel,
        "x_ticks": x_ticks,
        "y_ticks": y_ticks,
        "marks": marks,
        "zero": float(y(0)),
        "rules": [(rule, float((x if rule.axis == "x" else y)(rule.value))) for rule in panel.rules],
    }
