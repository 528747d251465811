"""The calls of libscce's study.h."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterable, Mapping
from ctypes import CFUNCTYPE, POINTER, Structure, byref, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from typing import Any

import numpy as np
import pandas as pd

from ._errors import ScceError
from ._library import Owner, allocated, declare, decode, encode, lib, read_table

SERVER = CFUNCTYPE(None, c_void_p, c_size_t, c_char_p, POINTER(c_int))
declare({
    "study_create": [c_int, c_void_p, c_char_p, c_void_p],
    "study_unpack": [c_int, c_void_p, c_void_p, c_size_t, c_char_p],
    "packages_read": [c_int, c_void_p, c_char_p],
    "study_pack": [c_size_t, c_void_p, c_void_p],
    "study_free": [None, c_void_p],
    "study_error": [c_char_p, c_void_p],
    "study_show": [c_int, c_void_p, c_char_p, c_char_p],
    "study_report": [c_char_p, c_void_p, c_char_p],
    "study_table": [c_void_p, c_void_p, c_char_p],
    "study_values": [c_size_t, c_void_p, c_void_p],
    "study_numbering": [None, c_void_p, c_void_p],
    "study_draw": [c_void_p, c_void_p, c_void_p],
    "study_scope": [c_int, c_void_p, c_void_p, c_char_p],
    "table_is_whole": [c_int, c_void_p, c_size_t],
    "run_wait": [c_int, c_void_p, c_double],
    "run_progress": [c_char_p, c_void_p],
    "run_warning": [c_char_p, c_void_p],
    "run_finish": [c_int, c_void_p],
})

# This one may fork, so it keeps the interpreter's lock, as os.fork does.
start_run = ctypes.PYFUNCTYPE(c_int, c_void_p, c_void_p, c_void_p)(("scce_run_start", lib))
FORK_HOOKS = [ctypes.cast(getattr(ctypes.pythonapi, f"PyOS_{name}"), c_void_p)
              for name in ("BeforeFork", "AfterFork_Parent", "AfterFork_Child")]


class Interpreter(Structure):
    _fields_ = [("is_r", c_int), ("program", c_char_p), ("function_count", c_size_t), ("names", POINTER(c_char_p)),
                ("versions", POINTER(c_char_p)), ("serve", SERVER), ("context", c_void_p), ("before_fork", c_void_p),
                ("in_parent", c_void_p), ("in_child", c_void_p)]


class StudyOptions(Structure):
    _fields_ = [("name", c_char_p), ("replications", c_uint64), ("seed", POINTER(c_uint64)), ("workers", c_size_t),
                ("caller", POINTER(Interpreter)), ("only_draws", c_int)]


class RunOptions(Structure):
    _fields_ = [("workers", c_size_t), ("journal", c_char_p), ("replay", c_char_p)]


class PanelRequest(Structure):
    _fields_ = [("experiment", c_char_p), ("variant", c_char_p), ("units", c_size_t), ("periods", c_size_t),
                ("replication", c_uint64), ("variables", c_char_p), ("keeps_gaps", c_int)]


def as_setting(name: str, value: Any) -> bytes | None:
    """A variant's label may hold commas."""
    if isinstance(value, (bool, np.bool_)):
        return b"true" if value else b"false"
    if isinstance(value, Iterable) and not isinstance(value, str):
        value = (";" if name == "variant" else ",").join(map(str, value))
    return None if value is None else encode(str(value))


class Handle(Owner):
    """A study of the library's, for one thread."""

    def __init__(self, create: Callable[..., int], *arguments: Any) -> None:
        super().__init__(c_void_p(), lib.scce_study_free)
        self.require(not create(byref(self._as_parameter_), *arguments))

    def require(self, result: Any) -> Any:
        if not result:
            message = decode(lib.scce_study_error(self))
            raise (MemoryError if message == "out of memory" else ScceError)(message)
        return result

    def show(self, flags: Mapping[str, Any]) -> Handle:
        for name, value in flags.items():
            self.require(not lib.scce_study_show(self, encode(name), as_setting(name, value)))
        return self

    def frame(self, made: Any, count: type) -> pd.DataFrame:
        table = Owner(self.require(made), lib.scce_table_free)
        columns = read_table(table)
        for place, (name, values) in enumerate(columns.items()):
            if values.dtype == object:
                values[pd.isna(values)] = ""
            elif lib.scce_table_is_whole(table, place):
                columns[name] = values.astype(count)
        return pd.DataFrame(columns)

    def table(self, name: str) -> pd.DataFrame:
        """With the types of a results file."""
        return self.frame(lib.scce_study_table(self, encode(name)), np.int32)

    def numbers(self) -> range:
        """Those of its replications."""
        numbering = (c_uint64 * 3)()
        lib.scce_study_numbering(self, numbering)
        count, first, step = numbering
        return range(first, first + count * step, step)

    def values(self) -> np.ndarray:
        values = np.empty(lib.scce_study_values(self, None))
        if not values.size:
            raise ScceError("the study has keep = summaries, so it holds no single replications")
        allocated(lib.scce_study_values(self, values.ctypes.data))
        return values.reshape(-1, len(self.numbers()))

    def pack(self) -> np.ndarray:
        words = np.empty(self.require(lib.scce_study_pack(self, None)), np.uint64)
        self.require(lib.scce_study_pack(self, words.ctypes.data))
        return words
