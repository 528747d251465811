"""Running a config, and drawing one of its panels."""

from __future__ import annotations

import json
import operator
import os
import re
import sys
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from ctypes import byref, c_char_p, c_uint64, c_void_p, pointer
from typing import Any, Union

import numpy as np
import pandas as pd

from ._errors import ScceError, ScceWarning
from ._functions import Anatomy
from ._library import decode, encode, lib
from ._study import Study
from ._study_library import (FORK_HOOKS, SERVER, Handle, Interpreter, PanelRequest, RunOptions, StudyOptions,
                             as_setting, start_run)

Config = Union[str, "os.PathLike[str]"]
Functions = Mapping[str, Callable[..., Any]]


def whole(name: str, value: Any, least: int = 1) -> int:
    try:
        number = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        number = -1
    if not least <= number < 2**64 or isinstance(value, bool):
        raise ScceError(f"{name} must be a whole number from {least}, not {value!r}")
    return number


def path_of(config: Config) -> str | None:
    """No config has only one line."""
    if isinstance(config, str) and (re.search("[\r\n]", config) or re.fullmatch(r"\s*(\[.*\])?\s*", config)):
        return None
    return os.path.expanduser(os.fsdecode(config))


def create(config: Config, seed: int | None, **options: Any) -> Handle:
    path = path_of(config)
    chosen = StudyOptions(name=os.fsencode(path) if path else None,
                          seed=None if seed is None else pointer(c_uint64(whole("seed", seed, 0))), **options)
    return Handle(lib.scce_study_create, None if path else encode(str(config)), byref(chosen))


def interpreter_with(functions: Functions) -> Interpreter:
    if not isinstance(functions, Mapping) or not all(isinstance(name, str) and callable(function)
                                                     for name, function in functions.items()):
        raise TypeError('estimators must map names to functions, as in {"ridge": ridge}; the config lists the '
                        "built-in ones")
    found = [(function, Anatomy(function)) for function in functions.values()]

    def serve(context: int, number: int, script: bytes, descriptors: Any) -> None:
        server: dict[str, Any] = {"__name__": "scce.serve"}
        exec(compile(script, "serve.py", "exec"), server)
        server["serve_given"](found[number][0], found[number][1].generators, descriptors[:4])

    texts = c_char_p * len(found)
    return Interpreter(False, os.fsencode(sys.executable or ""), len(found), texts(*map(encode, functions)),
                       texts(*(encode(anatomy.version) for _, anatomy in found)), SERVER(serve), None, *FORK_HOOKS)


class Bar:
    """One line that is drawn over itself, once a run has lasted long enough to need it."""

    def __init__(self, wanted: bool | None) -> None:
        in_notebook = "ipykernel" in sys.modules
        self.stream = sys.stdout if in_notebook else sys.stderr
        self.wanted = (in_notebook or bool(self.stream and self.stream.isatty())) if wanted is None else wanted
        self.width, self.next_time = 0, time.monotonic() + (0 if wanted else 0.3)

    def write(self, text: str) -> None:
        self.stream.write(text)
        self.stream.flush()

    def show(self, line: str) -> None:
        if self.wanted and time.monotonic() >= self.next_time:
            self.width, self.next_time = max(self.width, len(line)), time.monotonic() + 0.25
            self.write(f"\r{line:{self.width}}")

    def clear(self) -> None:
        if self.width:
            self.write(f"\r{'':{self.width}}\r")
        self.width = 0


def complete(handle: Handle, options: RunOptions, bar: Bar) -> list[str]:
    """Python hears Ctrl-C between the waits. Returns the warnings that it gave."""
    run, said, goes_on = c_void_p(), [], True
    try:
        handle.require(not start_run(byref(run), handle, byref(options)))
        while goes_on:
            bar.show(decode(lib.scce_run_progress(run)))
            goes_on = lib.scce_run_wait(run, 0.05)
            while words := lib.scce_run_warning(run):
                bar.clear()
                said.append(decode(words))
                warnings.warn(said[-1], ScceWarning, stacklevel=3)
    finally:
        status = lib.scce_run_finish(run)
        bar.clear()
    handle.require(not status)
    return said


def simulate(config: Config, estimators: Functions | None = None, *, replications: int | None = None,
             seed: int | None = None, workers: int | None = None, journal: Config | None = None,
             progress: bool | None = None) -> Study:
    """Runs a Monte Carlo study, as scce_mc does, and with the same numbers.

    Args:
        config: a path, or a config's text. The files that a text names are relative to the working folder.
        estimators: your own functions, by the names that the config's experiments list. Each takes the place of the
            `function` of its [estimator NAME] section, which need not exist. They run in forks of this process.
        replications, seed: in place of the config's.
        workers: by default one for each core.
        journal: a file that keeps the work. The same call then continues where it was interrupted.
        progress: whether to show a bar; by default in a terminal and in a notebook.

    Raises:
        ScceError: the config or the journal cannot be used, or a function fails in every trial call.
    """
    caller, path = interpreter_with({} if estimators is None else estimators), path_of(config)
    options = RunOptions(0 if workers is None else whole("workers", workers),
                         None if journal is None else os.fsencode(os.path.expanduser(journal)),
                         encode(f"scce.draw({json.dumps(path, ensure_ascii=False) if path else 'config'}"))
    handle = create(config, seed, caller=pointer(caller),
                    replications=0 if replications is None else whole("replications", replications))
    said = complete(handle, options, Bar(progress))
    return Study(handle.pack(), path or "config", said)


def as_array(column: pd.Series, shape: tuple[int, int], scope: int = 3) -> Any:
    """A scope is 1 if it varies by unit, plus 2 if by period."""
    values = column.to_numpy().reshape(shape)
    return (values[0, 0], values[:, 0], values[0], values)[scope].copy()


def draw(config: Config, N: int, T: int, replication: int = 1, *, experiment: str | None = None,
         variant: str | None = None, seed: int | None = None, variables: str | Sequence[str] | None = None,
         long: bool = False) -> Any:
    """One replication's panel, as `scce panel` gives it. It needs none of the config's functions.

    Args:
        experiment: needed if the config has several.
        variant: such as "pi=0.5"; by default the first.
        variables: others of the design's, to add.
        long: whether to give a data frame, with the columns unit, time, y, x1, ... and those variables.

    Returns:
        Unless `long`, what a function is given: y, which is N by T; x, which is N by T by k; and then each variable.
    """
    handle, shape = create(config, seed, only_draws=True), (whole("N", N), whole("T", T))
    listed = as_setting("variables", variables) or None
    request = byref(PanelRequest(as_setting("experiment", experiment), as_setting("variant", variant), *shape,
                                 whole("replication", replication), listed, not long))
    panel = handle.frame(lib.scce_study_draw(handle, request), np.int64)
    for words in handle.table("messages").message:
        warnings.warn(words, ScceWarning, stacklevel=2)
    if long:
        return panel
    regressors = [as_array(panel[name], shape) for name in panel if re.fullmatch(r"[xX][1-9]\d*", name)]
    names = [name.strip() for name in decode(listed).split(",")] if listed else []
    spelled = {name.lower(): name for name in panel}
    others = [as_array(panel[name if name in panel else spelled[name.lower()]], shape,
                       lib.scce_study_scope(handle, request, encode(name))) for name in names]
    return (as_array(panel.iloc[:, 2], shape), np.stack(regressors, axis=2), *others)
