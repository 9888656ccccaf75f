"""Charts as SVG to put in a page. Series differ in dash and marker too, so that they read in grey."""

import io
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from creditmart._formats import COUNT, SHARE, TEXT, Kind, shortened
from creditmart._project.seeds import Row
from creditmart._report.blocks import Chart, Column

# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
_COLOURS = _BLUE, _VERMILION, _GREEN, _ORANGE, _PURPLE, _SKY = "#0072b2 #d55e00 #009e73 #e69f00 #cc79a7 #56b4e9".split()  # noqa: SIM905
_GREY = "#666666"
_DASHES = ["-", "--", "-.", ":", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1))]
_HALF, _WHOLE = 4.4, 9.0
_MOST_LABELLED_BINS = 24
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "creditmart",
    "text.parse_math": False,
    "font.size": 8.5,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": _GREY,
    "axes.axisbelow": True,
    "axes.titlesize": 8.5,
    "axes.unicode_minus": False,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
}

Points = Sequence[tuple[Any, Any]]


def points(rows: Sequence[Row], x: str, y: str) -> Points:
    return [(row[x], row[y]) for row in rows if row[x] is not None and row[y] is not None]


def lines(
    title: str,
    series: Mapping[str, Points],
    x: tuple[str, Kind],
    y: tuple[str, Kind],
    *,
    levels: Mapping[str, float] = {},
    marks: Mapping[str, tuple[float, float]] = {},
    diagonal: bool = False,
    from_zero: bool = True,
) -> list[Chart]:
    """An x of the kind TEXT is a period. There is no chart unless some series has two points."""
    series = {name: own for name, own in series.items() if own}
    if max(map(len, series.values()), default=0) < 2:
        return []

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        drawn = {}
        for (name, own), colour, dash, marker in zip(series.items(), cycle(_COLOURS), cycle(_DASHES), cycle("os^Dv*")):
            xs, ys = zip(*own, strict=True)
            style = {"color": colour, "linestyle": dash, "marker": marker if len(own) <= 25 else "", "markersize": 3.5}
            drawn[name] = axes.plot(list(map(_position, xs)), ys, linewidth=1.5, **style)[0]  # type: ignore[arg-type]
        for (name, level), dash in zip(levels.items(), cycle(":-")):
            drawn[name] = axes.axhline(level, color=_GREY, linewidth=0.9, linestyle=dash)
        for name, (at, value) in marks.items():
            drawn[name] = axes.plot([at], [value], "D", color="black", markersize=6)[0]
        if diagonal:
            axes.plot([0, 1], [0, 1], color=_GREY, linewidth=0.7)
        if from_zero and min(value for own in series.values() for _, value in own) >= 0:
            axes.update_datalim([(_position(next(iter(series.values()))[0][0]), 0)])
            axes.autoscale_view()
            axes.set_ylim(bottom=0)
        if x[1] is TEXT:
            _period_ticks(axes, sorted({at for own in series.values() for at, _ in own}))
        else:
            _ticks(axes.xaxis, x[1], 5)
        _ticks(axes.yaxis, y[1], 6)
        axes.set(xlabel=x[0], ylabel=y[0])
        axes.grid()
        if len(drawn) > 1 or next(iter(drawn)):
            _legend(figure, drawn)

    return [_chart(title, draw, _HALF, 3.2)]


def bars(title: str, rows: Sequence[Row], label: str, value: Column) -> list[Chart]:
    if not any(row[value[1]] for row in rows):
        return []

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        _labels(axes, [row[label] for row in rows])
        _bars(axes, rows, value, _BLUE)

    return [_chart(title, draw, _WHOLE, 0.55 + 0.23 * len(rows))]


def bins(title: str, rows: Sequence[Row], effect: Column) -> Chart:
    """Each bin's size, default rate and effect."""
    panels = [("Observations", "observations", COUNT), ("Default rate", "default_rate", SHARE), effect]
    colours = [_SKY, _VERMILION, _BLUE]

    def in_rows(figure: Figure) -> None:
        for axes, column, colour in zip(figure.subplots(1, 3, sharey=True), panels, colours, strict=True):
            _labels(axes, [row["bin"] for row in rows])
            _bars(axes, rows, column, colour)

    def in_columns(figure: Figure) -> None:
        for axes, (heading, name, kind), colour in zip(figure.subplots(3, sharex=True), panels, colours, strict=True):
            heights = [row[name] or 0 for row in rows]
            axes.stairs(heights, [place - 0.5 for place in range(len(rows) + 1)], fill=True, color=colour)
            axes.set_ylabel(heading)
            axes.grid(axis="y")
            _ticks(axes.yaxis, kind, 3)
        places = _spread(range(len(rows)), 6)
        axes.set_xticks(places, [shortened(TEXT(rows[place]["bin"]), 18) for place in places])

    if len(rows) > _MOST_LABELLED_BINS:
        return _chart(title, in_columns, _WHOLE, 3.2)
    return _chart(title, in_rows, _WHOLE, 0.45 + 0.21 * len(rows))


def intervals(title: str, rows: Sequence[Row], label: str, x_label: str) -> list[Chart]:
    """Observed default rates with their intervals, beside the predicted ones."""
    rows = [row for row in rows if row["observed_rate"] is not None and row["predicted_rate"] is not None]
    if not rows:
        return []

    def draw(figure: Figure) -> None:
        axes, places = figure.subplots(), range(len(rows))
        values = {name: [row[f"observed_{name}"] for row in rows] for name in ("rate", "low", "high")}
        drawn = {
            "interval": axes.vlines(places, values["low"], values["high"], color=_SKY, linewidth=2.5),
            "observed": axes.plot(places, values["rate"], "o", color=_BLUE, markersize=4, clip_on=False)[0],
            "predicted": axes.plot(places, [row["predicted_rate"] for row in rows], "x", color=_VERMILION)[0],
        }
        names = [shortened(TEXT(row[label]), 12) for row in rows]
        ticks = _spread(places, max(2, 44 // (max(map(len, names)) + 1)))
        axes.set_xticks(ticks, [names[place] for place in ticks])
        axes.set(xlabel=x_label, ylabel="Default rate", xlim=(-0.6, len(rows) - 0.4))
        axes.grid(axis="y")
        _ticks(axes.yaxis, SHARE, 6)
        top = 1.05 * max(*values["high"], *(row["predicted_rate"] for row in rows))
        # Grades span orders of magnitude, and a logarithmic scale has no place for a rate of 0.
        if top > 0.2 and min(row["predicted_rate"] for row in rows) < top / 20:
            axes.set_yscale("function", functions=(lambda rate: abs(rate) ** 0.5, lambda root: root**2))
            rates = [0, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 1]
            axes.set_yticks(rates, [f"{rate:.0%}" for rate in rates])
            axes.set_ylabel("Default rate, on a square-root scale")
        axes.set_ylim(0, top)
        _legend(figure, drawn)

    return [_chart(title, draw, _HALF, 3.2)]


def _bars(axes: Axes, rows: Sequence[Row], column: Column, colour: str) -> None:
    heading, name, kind = column
    values = [row[name] or 0 for row in rows]
    drawn = axes.barh(range(len(rows)), values, color=colour, height=0.7)
    axes.bar_label(drawn, [kind(row[name]) for row in rows], padding=3, fontsize=8)
    low, high = min(0, *values), max(0, *values)
    room = (high - low or 1) * (0.45 if low else 0.3)
    axes.set(title=heading, xticks=[], xlim=(low - room * (low < 0), high + room))
    axes.axvline(0, color=_GREY, linewidth=0.8)
    axes.spines[:].set_visible(False)


def _labels(axes: Axes, labels: Sequence[object]) -> None:
    axes.set_yticks(range(len(labels)), [shortened(TEXT(label), 32) for label in labels])
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def _legend(figure: Figure, drawn: Mapping[str, Any]) -> None:
    names = [shortened(TEXT(name), 22) for name in drawn]
    columns = max(2, min(4, 56 // (max(map(len, names)) + 7)))
    figure.legend(list(drawn.values()), names, loc="outside upper center", ncols=columns, columnspacing=1.2)


def _ticks(axis: Any, kind: Kind, most: int) -> None:
    def label(value: float, _: object) -> str:
        return f"{value * 100:.6g}%" if kind is SHARE else f"{round(value, 10) + 0:,.12g}"

    axis.set_major_locator(MaxNLocator(most, integer=kind is COUNT, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(label))


def _period_ticks(axes: Axes, periods: Sequence[Any]) -> None:
    """Evenly spaced in time, as far as there are periods there, so that labels cannot meet."""
    span, ticks = _position(periods[-1]) - _position(periods[0]), [periods[0]]
    for period in periods:
        if _position(period) - _position(ticks[-1]) >= span / (3.3 if isinstance(period, date) else 6):
            ticks.append(period)
    axes.set_xticks(list(map(_position, ticks)), list(map(TEXT, ticks)))


def _position(value: Any) -> float:
    return value.toordinal() if isinstance(value, date) else float(value)


def _spread(places: range, most: int) -> range:
    return places[:: -(-len(places) // most)]


def _chart(title: str, draw: Callable[[Figure], None], width: float, height: float) -> Chart:
    text = io.StringIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        # The browser draws the letters, with its own fonts.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure = Figure((width, height), layout="constrained")
        draw(figure)
        figure.savefig(text, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
    svg = text.getvalue()[text.getvalue().index("<svg") :]
    # The ids of groups would repeat within a page, and the style sheet would reach all of it.
    svg = re.sub(r"<style.*?</style>", "", re.sub(r'<g id="[^"]*">', "<g>", svg), flags=re.DOTALL)
    return Chart(title, re.sub(r">\s*\n\s*<", "><", svg), is_wide=width == _WHOLE)
