"""The look that the studies' plots share."""

import io

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure


def new_plot(title: str, x_label: str, y_label: str) -> Axes:
    # Users' names are text: a dollar sign in one starts no formula.
    matplotlib.rcParams["text.parse_math"] = False
    axes = Figure(figsize=(8, 4.8), layout="constrained").add_subplot()
    axes.set(title=title, xlabel=x_label, ylabel=y_label, axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.3)
    return axes


def png(axes: Axes) -> bytes:
    image = io.BytesIO()
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.savefig(image, format="png", dpi=150)
    return image.getvalue()
