"""Draw small panels straight to SVG. A report holds a thousand, and matplotlib takes 50 ms over each."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from html import escape

from walleye_cli.report import labels
from walleye_cli.report.charts import GREY, INK, Figure, Panel, Series
from walleye_cli.text import printable

_WIDTH, _PER_INCH, _LEFT, _RIGHT, _TOP, _BELOW, _FONT = 760, 88, 44, 14, 38, 34, 11
_MARKERS = {
    "v": "m-5 -4h10l-5 9z",
    "^": "m-5 4h10l-5 -9z",
    "s": "m-4 -4h8v8h-8z",
    "D": "m0 -5.5l5.5 5.5l-5.5 5.5l-5.5 -5.5z",
    "_": "m-13 -1.5h26v3h-26z",
    "none": "",
    "o": "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",
}


def draw(figure: Figure, stamp: str) -> str:
    width, height = _WIDTH // figure.columns, round(figure.panel_height * _PER_INCH) + _TOP + _BELOW
    whole = math.ceil(len(figure.panels) / figure.columns) * height + 10 * bool(stamp)
    parts = [
        f'<g transform="translate({place % figure.columns * width} {place // figure.columns * height})">'
        f"{''.join(_panel(panel, (_LEFT, _TOP, width - _RIGHT, height - _BELOW)))}</g>"
        for place, panel in enumerate(figure.panels)
    ]
    parts += [_text(_WIDTH - 4, whole - 3, stamp, "end", ' font-style="italic" font-size="9"')] if stamp else []
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {whole}" font-size="{_FONT}" fill="{INK}" '
        f'font-family="Segoe UI, Arial, sans-serif">{"".join(parts)}</svg>'
    )


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    start: float
    end: float
    log: bool

    @classmethod
    def over(cls, values: Iterable[float | None], start: float, end: float, whole: bool) -> "_Axis":
        known = [value for value in values if value is not None and math.isfinite(value)] or [0]
        low, high = min(known), max(known)
        pad = max((high - low) * 0.05, 0.6 * whole) or 1
        return cls(low - pad * (low != 0 or whole), high + pad, start, end, False)

    def __call__(self, value: float) -> float:
        if self.log:
            return round(self.start + math.log(value / self.low, self.high / self.low) * (self.end - self.start), 1)
        return round(self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start), 1)


def _text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}"{more}>{escape(printable(words))}</text>'


def _axes(panel: Panel, box: labels.Box) -> tuple[_Axis, _Axis]:
    left, top, right, bottom = box
    if panel.x_limits and panel.y_limits:
        return _Axis(*panel.x_limits, left, right, "x" in panel.log), _Axis(
            *panel.y_limits, bottom, top, "y" in panel.log
        )
    xs = [
        v + side * s.width / 2 * (s.kind == "bars")
        for s in panel.series
        for v in s.x
        if v is not None
        for side in (-1, 1)
    ]
    ys = [value for series in panel.series for value in (*series.y, *series.top)] + [0] * panel.from_zero
    for rule in panel.rules:
        (xs if rule.axis == "x" else ys).append(rule.value)
    return _Axis.over([*xs, *(panel.x_limits or ())], left, right, panel.whole_x), _Axis.over(ys, bottom, top, False)


def _panel(panel: Panel, box: labels.Box) -> Iterator[str]:
    left, top, right, bottom = box
    yield _text(4, 14, panel.y_label, "start", ' font-size="12" font-weight="bold"')
    if not panel.series:
        yield f'<path d="M4 {top - 14}H{right}V{bottom + 14}H4z" fill="#F4F6F7"/>'
        yield _text(right / 2, (top + bottom) / 2, panel.title)
        return
    x, y = _axes(panel, box)
    for value in labels.ticks(y.low, y.high, False, y.log):
        yield f'<path d="M{left} {y(value)}H{right}" stroke="#E4E8EB"/>'
        yield _text(left - 4, y(value) + 3, f"{value:,.0f}" if 1e3 <= value < 1e5 else labels.tick_label(value), "end")
    numbered = ((value, labels.tick_label(value)) for value in labels.ticks(x.low, x.high, panel.whole_x, x.log))
    for value, name in enumerate(panel.x_names) if panel.x_names else numbered:
        yield _text(x(value), bottom + 14, name)
    yield _text((left + right) / 2, bottom + 28, panel.x_label)
    for series in panel.series:
        yield from _series(series, x, y)
    yield f'<path d="M{left} {top}V{bottom}H{right}" fill="none" stroke="{GREY}"/>'
    for rule in panel.rules:
        line = f"M{x(rule.value)} {top}V{bottom}" if rule.axis == "x" else f"M{left} {y(rule.value)}H{right}"
        yield f'<path d="{line}" stroke="{INK}" stroke-width=".8" stroke-dasharray="{"2 3" * bool(rule.label)}"/>'
        if rule.label:
            upright = rule.axis == "x"
            yield (
                _text(x(rule.value), top - 3, rule.label)
                if upright
                else _text(right, y(rule.value) - 3, rule.label, "end")
            )
    named = [(x(a), y(b), name) for a, b, name in panel.named]
    for (a, b), (_, _, name) in zip(labels.place(named, box, _FONT), named, strict=True):
        yield _text(a, b + 4, name)
    yield from _legend(panel)


def _legend(panel: Panel) -> Iterator[str]:
    at = 10.0
    for series in panel.series:
        if series.label:
            shape = "m-5 -1.5h10v3h-10z" if series.marker == "_" else _shape(series)
            yield f'<path d="M{at:.0f} 26{shape}" fill="{series.colour}" stroke="{INK}" stroke-width=".5"/>'
            yield _text(round(at) + 9, 30, series.label, "start", ' font-size="10"')
            at += 26 + 5 * len(series.label)


def _shape(series: Series) -> str:
    return _MARKERS[series.marker or ("s" if series.kind in ("bars", "band") else "o")]


def _series(series: Series, x: _Axis, y: _Axis) -> Iterator[str]:
    pairs = enumerate(zip(series.x, series.y, strict=True))
    known = [(place, x(a), y(b)) for place, (a, b) in pairs if a is not None and b is not None and math.isfinite(a + b)]
    colour = series.colour
    if series.kind == "bars":
        half, zero = round((x(series.width) - x(0)) / 2, 1), y(0)
        path = "".join(f"M{a - half:.1f} {zero}V{b}h{2 * half}V{zero}z" for _, a, b in known)
        yield f'<path d="{path}" fill="{colour}" stroke="{INK}" stroke-width=".4"/>'
    elif series.kind == "band":
        edge = [(a, b) for _, a, b in known] + [(a, y(series.top[place])) for place, a, _ in reversed(known)]
        yield f'<polygon points="{" ".join(f"{a},{b}" for a, b in edge)}" fill="{colour}" opacity=".55"/>'
    elif series.kind == "ranges":
        path = "".join(f"M{a} {b}V{y(series.top[place])}" for place, a, b in known)
        yield f'<path d="{path}" stroke="{colour}" stroke-width="1.6"/>'
    else:
        if series.kind == "line":
            yield f'<polyline points="{" ".join(f"{a},{b}" for _, a, b in known)}" fill="none" stroke="{colour}"/>'
        look = f'fill="{colour}" ' + ('opacity=".25"' if series.faded else f'stroke="{INK}" stroke-width=".5"')
        for place, a, b in known:
            tip = f' class="tip"><title>{escape(printable(series.tips[place]))}</title>' if len(series.tips) else ">"
            yield f'<path d="M{a} {b}{_shape(series)}" {look}{tip}</path>'
