"""The look that the studies' plots share."""

import io

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure


def new_panels(rows: int, columns: int, inches_each: tuple[float, float]) -> list[list[Axes]]:
    # Users' names are text: a dollar sign in one starts no formula.
    matplotlib.rcParams["text.parse_math"] = False
    figure = Figure(figsize=(columns * inches_each[0], rows * inches_each[1]), layout="constrained")
    panels = [list(row) for row in figure.subplots(rows, columns, squeeze=False)]
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.3)
        axes.set_axisbelow(True)
    return panels


def new_plot(title: str, x_label: str, y_label: str) -> Axes:
    [[axes]] = new_panels(1, 1, (8, 4.8))
    axes.set(title=title, xlabel=x_label, ylabel=y_label)
    return axes


def png(axes: Axes) -> bytes:
    image = io.BytesIO()
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.savefig(image, format="png", dpi=150)
    return image.getvalue()
