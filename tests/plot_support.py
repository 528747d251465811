"""scce-plot within the tests' own process, since importing matplotlib takes longer than most figures."""

import contextlib
import io
import os
import runpy
import warnings
from subprocess import CompletedProcess
from unittest import mock

import matplotlib
from matplotlib.figure import Figure
from support import BIN, ROOT

load = runpy.run_path(str(ROOT / "scripts" / "scce-plot"))["load"]
run_command, drawing = load("_figures.command").run, load("_figures.drawing")


def plot(*arguments, status=0):
    words, said, ended = ["scce-plot", *map(str, arguments)], io.StringIO(), 0
    with mock.patch("sys.argv", words), mock.patch.dict(os.environ, SCCE=str(BIN / "scce")), \
            contextlib.redirect_stderr(said), matplotlib.rc_context(), warnings.catch_warnings(record=True):
        try:
            run_command()
        except SystemExit as stop:
            ended = stop.code
    assert ended == status, f"exit {ended}: {said.getvalue()}"
    return CompletedProcess(words, ended, "", said.getvalue())


def drawn(figure, results, **chosen):
    """Each panel by its title."""
    page = drawing.Page(Figure())
    drawing.FIGURES[figure](page, drawing.Options(str(results), **chosen))
    return {axes.get_title() + axes.get_ylabel() * (figure == "accuracy"): axes for axes in page.figure.axes}


def points(axes, label):
    return next(line for line in axes.lines if line.get_label() == label).get_xydata()
