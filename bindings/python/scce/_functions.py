"""What a user's function is made of: its code, and the values that it can reach."""

from __future__ import annotations

import dis
import hashlib
import random
from collections.abc import Callable, Iterator
from functools import partial
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
PLAIN = (type(None), int, float, complex, str, bytes, np.generic)


def global_names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from global_names(constant)


def content_of(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return None


class Anatomy:
    """Follows a function into its own module and the notebook, but not into what those import.

    Attributes:
        version: changes with the function, and is the same in another session.
        generators: the random ones to seed before each call. Those of its file come first, as under scce_mc.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        inner = function
        while isinstance(inner, partial):
            inner = inner.func
        module = getattr(inner, "__module__", None)
        self.own_modules = {module, "__main__"}
        its_file = {} if module == "__main__" else getattr(inner, "__globals__", {})
        self.generators = [value for value in its_file.values() if isinstance(value, GENERATORS)]
        digest, pending, seen = hashlib.sha256(), [function], {}
        while pending:
            value = pending.pop()
            if isinstance(value, PLAIN):
                digest.update(f"{value!r};".encode(errors="replace"))
            elif id(value) not in seen or isinstance(value, (tuple, frozenset)):
                seen[id(value)] = value
                parts = self.parts_of(value)
                digest.update(f"{type(value).__name__} {len(parts)};".encode())
                pending += reversed(parts)
        self.version = digest.hexdigest()

    def parts_of(self, value: Any) -> list[Any]:
        if isinstance(value, GENERATORS):
            self.generators += [value] * (value not in self.generators)
            return []
        if isinstance(value, (list, tuple, dict)):
            return list(value.items() if isinstance(value, dict) else value)
        if isinstance(value, (set, frozenset)):
            return sorted(repr(item) for item in value if isinstance(item, PLAIN))
        if isinstance(value, np.ndarray):
            return [value.shape, value.tolist() if value.dtype == object else hashlib.sha256(value.tobytes()).digest()]
        if isinstance(value, (pd.Series, pd.DataFrame)):
            return [value.to_numpy(), *(axis.to_numpy() for axis in value.axes)]
        return self.code_of(value)

    def code_of(self, value: Any) -> list[Any]:
        if isinstance(value, ModuleType):
            return [value.__name__]
        if isinstance(value, CodeType):
            return [value.co_code, value.co_names, value.co_varnames, value.co_consts]
        if isinstance(value, partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, MethodType):
            return [value.__func__, value.__self__]
        is_own = getattr(value, "__module__", None) in self.own_modules
        if isinstance(value, FunctionType):
            held = [value.__defaults__, value.__kwdefaults__, *map(content_of, value.__closure__ or ())]
            names = global_names(value.__code__) if value.__globals__.get("__name__") in self.own_modules else ()
            return [value.__code__, *held, *map(value.__globals__.get, names)] if is_own else [value.__qualname__]
        if isinstance(value, type):
            members = [member for name, member in vars(value).items() if callable(member) or name[:1] != "_"]
            return [value.__qualname__, *(members + list(value.__bases__) if is_own else [])]
        if hasattr(value, "__wrapped__"):
            return [value.__wrapped__]
        if is_own and hasattr(value, "__dict__"):
            return [type(value), vars(value)]

        # An address would differ in another session.
        shown = repr(value)
        return [] if " at 0x" in shown else [shown]
