"""The calls of libscce."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Mapping, Sequence
from ctypes import CFUNCTYPE, POINTER, byref, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from functools import lru_cache
from itertools import count, takewhile
from pathlib import Path
from typing import Any, NamedTuple, Union

import numpy as np
import pandas as pd

from ._errors import ScceError

NO_MEMORY = 1
WATCHER = CFUNCTYPE(c_int, c_void_p)
lib = ctypes.CDLL(str(Path(__file__).with_name("libscce.so")))


def declare(signatures: Mapping[str, list[Any]]) -> None:
    for name, (result, *arguments) in signatures.items():
        function = getattr(lib, f"scce_{name}")
        function.restype, function.argtypes = result, arguments


declare({
    "table_create": [c_void_p, c_char_p, c_size_t],
    "table_free": [None, c_void_p],
    "table_add_numbers": [c_int, c_void_p, c_char_p, c_void_p],
    "table_add_texts": [c_int, c_void_p, c_char_p, c_void_p],
    "table_set_levels": [c_int, c_void_p, c_void_p, c_size_t],
    "table_add_name": [c_int, c_void_p, c_char_p],
    "table_rows": [c_size_t, c_void_p],
    "table_columns": [c_size_t, c_void_p],
    "table_find": [c_size_t, c_void_p, c_char_p],
    "table_name": [c_char_p, c_void_p, c_size_t],
    "table_numbers": [POINTER(c_double), c_void_p, c_size_t],
    "table_texts": [POINTER(c_char_p), c_void_p, c_size_t],
    "spec_create": [c_void_p],
    "spec_free": [None, c_void_p],
    "spec_set": [c_int, c_void_p, c_char_p, c_char_p],
    "spec_error": [c_char_p, c_void_p],
    "spec_may_use": [c_int, c_void_p, c_char_p],
    "spec_watch": [None, c_void_p, WATCHER, c_void_p],
    "analyse": [c_int, c_void_p, c_void_p, c_void_p],
    "diagnose": [c_int, c_void_p, c_void_p, c_void_p],
    "analysis_free": [None, c_void_p],
    "analysis_error": [c_char_p, c_void_p],
    "analysis_table": [c_void_p, c_void_p, c_char_p],
    "analysis_table_name": [c_char_p, c_size_t],
    "analysis_report": [c_char_p, c_void_p, c_char_p],
    "lineup_create": [c_void_p],
    "lineup_free": [None, c_void_p],
    "lineup_add": [c_int, c_void_p, c_void_p, c_char_p],
    "lineup_set": [c_int, c_void_p, c_char_p, c_char_p],
    "lineup_report": [c_char_p, c_void_p, c_char_p],
    "lineup_error": [c_char_p, c_void_p],
    "replications_table": [c_void_p, c_void_p, c_void_p, c_size_t, c_size_t, c_uint64, c_uint64],
    "packages_damage": [c_char_p, c_char_p, c_int],
})
TABLE_NAMES = [name.decode() for name in takewhile(bool, map(lib.scce_analysis_table_name, count()))]


class Texts(NamedTuple):
    """A column of texts: a code for each row, which is -1 where it is missing."""

    codes: np.ndarray
    labels: list[str]
    levels: Sequence[str] = ()  # the order of categories


Column = Union[np.ndarray, Texts, None]
Table = dict[str, Any]


class Findings(NamedTuple):
    tables: dict[str, Table]
    reports: dict[str, str]
    error: str


def encode(words: str) -> bytes:
    if "\0" in words:
        raise ScceError(f"{words[:80]!r} has a zero byte")
    return words.encode(errors="replace")


def decode(words: bytes) -> str:
    return words.decode(errors="replace")


def allocated(result: Any) -> Any:
    if not result:
        raise MemoryError("out of memory")
    return result


class Owner:
    """Frees its handle once nothing refers to it, so a thread that is still at work keeps it."""

    def __init__(self, handle: Any, free: Callable[[Any], None]) -> None:
        self._as_parameter_, self.free = handle, free

    def __del__(self) -> None:
        self.free(self._as_parameter_)


def create_spec(options: Mapping[str, str]) -> Owner:
    spec = Owner(allocated(lib.scce_spec_create()), lib.scce_spec_free)
    for name, value in options.items():
        if lib.scce_spec_set(spec, encode(name), encode(value)):
            raise ScceError(decode(lib.scce_spec_error(spec)))
    return spec


@lru_cache
def accepts(option: str, value: str) -> bool:
    spec = create_spec({})
    return not lib.scce_spec_set(spec, encode(option), encode(value))


def may_use(spec: Owner, name: str) -> bool:
    return bool(lib.scce_spec_may_use(spec, encode(name)))


def create_table(columns: list[tuple[str, Column]], rows: int) -> Owner:
    table = Owner(allocated(lib.scce_table_create(b"data", rows)), lib.scce_table_free)
    for name, column in columns:
        if column is None:
            status = lib.scce_table_add_name(table, encode(name))
        elif isinstance(column, Texts):
            labels = (c_char_p * (len(column.labels) + 1))(*map(encode, column.labels))
            addresses = np.frombuffer(memoryview(labels), np.uintp)[column.codes]
            status = lib.scce_table_add_texts(table, encode(name), addresses.ctypes.data)
            if column.levels and rows and not status:
                levels = (c_char_p * len(column.levels))(*map(encode, column.levels))
                status = lib.scce_table_set_levels(table, levels, len(levels))
        else:
            status = lib.scce_table_add_numbers(table, encode(name), column.ctypes.data)
        allocated(not status)
    return table


def copy_of(address: Any, rows: int, kind: type) -> np.ndarray:
    values: np.ndarray = np.empty(rows, kind)
    ctypes.memmove(values.ctypes.data, address, values.nbytes)
    return values


def place_of_each(texts: Any, rows: int) -> dict[str, int]:
    """A row that has it, for each text. Equal texts mostly share their address, so few need decoding."""
    codes, addresses = pd.factorize(copy_of(texts, rows, np.intp))
    places = np.empty(len(addresses), int)
    places[codes] = np.arange(rows)
    return {decode(texts[place]): place for place in places.tolist()}


def read_table(table: Any, only_places: bool = False) -> Table:
    rows, columns = lib.scce_table_rows(table), {}
    for k in range(lib.scce_table_columns(table)):
        numbers = lib.scce_table_numbers(table, k)
        texts: Any = None if numbers else lib.scce_table_texts(table, k)
        values: Any
        if numbers:
            values = copy_of(numbers, rows, float)
        elif only_places:
            values = place_of_each(texts, rows)
        else:
            values = np.array([None if words is None else decode(words) for words in texts[:rows]], object)
        columns[decode(lib.scce_table_name(table, k))] = values
    return columns


def read_findings(analysis: Owner, name: str) -> Table:
    """The caller has the unit and the time of each residual, and needs only the first result's fitted values."""
    table = allocated(lib.scce_analysis_table(analysis, encode(name)))
    if name == "fitted":
        first = lib.scce_table_numbers(table, lib.scce_table_find(table, b"row") + 1)
        return {"first": copy_of(first, lib.scce_table_rows(table), float)}
    return read_table(table, only_places=name == "residuals")


def line_up(fits: list[tuple[str, Table]], settings: Mapping[str, str]) -> dict[str, str]:
    """The reports, from each fit's label and entries."""
    lineup = Owner(allocated(lib.scce_lineup_create()), lib.scce_lineup_free)

    def require(done: Any) -> Any:
        if not done:
            raise ScceError(decode(lib.scce_lineup_error(lineup)))
        return done

    def as_column(values: np.ndarray) -> Column:
        if values.dtype != object:
            return values
        codes, labels = pd.factorize(values)
        return Texts(codes, list(labels))

    for label, entries in fits:
        table = create_table([(name, as_column(values)) for name, values in entries.items()], len(entries["part"]))
        require(not lib.scce_lineup_add(lineup, table, encode(label)))
    for name, value in settings.items():
        require(not lib.scce_lineup_set(lineup, encode(name), encode(value)))
    return {form: decode(require(lib.scce_lineup_report(lineup, encode(form))))
            for form in ("text", "markdown", "latex")}


def replications(summary: list[tuple[str, Column]], rows: int, values: np.ndarray, numbers: range) -> Table:
    table = Owner(lib.scce_replications_table(create_table(summary, rows), values.ctypes.data, *values.shape,
                                              numbers.start, numbers.step), lib.scce_table_free)
    if not table._as_parameter_:
        raise ValueError("its summary does not fit its replications")
    return read_table(table)


@WATCHER
def flag_is_set(flag: int) -> int:
    return c_int.from_address(flag).value


def run_interruptibly(function: Callable[..., int], table: Owner, spec: Owner) -> tuple[int, Owner]:
    """Python runs signal handlers only between its own steps, so the work has a thread to itself."""
    analysis, stop = Owner(c_void_p(), lib.scce_analysis_free), c_int(0)
    status, done = [NO_MEMORY], threading.Event()

    def work() -> None:
        lib.scce_spec_watch(spec, flag_is_set, ctypes.addressof(stop))
        status[0] = function(byref(analysis._as_parameter_), table, spec)
        done.set()

    try:
        threading.Thread(target=work).start()
        while not done.wait(0.1):
            pass
    finally:
        stop.value = 1
    return status[0], analysis


def analyse(columns: list[tuple[str, Column]], rows: int, spec: Owner, diagnoses: bool = False) -> Findings:
    function, names = (lib.scce_diagnose, ["diagnostics", "messages"]) if diagnoses else (lib.scce_analyse, TABLE_NAMES)
    status, analysis = run_interruptibly(function, create_table(columns, rows), spec)
    allocated(status != NO_MEMORY)
    if status:
        error = decode(lib.scce_analysis_error(analysis))
        return Findings({"messages": read_findings(analysis, "messages")}, {}, error)
    reports = {form: decode(allocated(lib.scce_analysis_report(analysis, encode(form))))
               for form in ("text", "csv", "json", "latex")}
    return Findings({name: read_findings(analysis, name) for name in names}, reports, "")
