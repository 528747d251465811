"""Calls a user's Python function for a study. protocol.h describes the messages.

As a program it loads the function from its file. The package runs this text in a fork of itself, and calls serve_given.
"""

import functools
import linecache
import mmap
import os
import platform
import random
import struct
import sys
import traceback
import types
from typing import Any, Callable, Dict, Iterable, List, Mapping, NoReturn, Sequence, Tuple

REQUESTS, REPLIES, BELL, DESK = 3, 4, 5, 6
ROUND_HEAD = struct.Struct("<13d")
FIELDS = ("estimate", "se", "df", "low", "high")
ABSENT = -sys.float_info.max
LONGEST_TEXT = 3000
Seeder = Callable[[int], Any]


class Misshapen(Exception):
    """The function returned something that is no answer."""


def reply(failed: bool, values: Sequence[float], words: str) -> None:
    text = words.encode(errors="backslashreplace")[-LONGEST_TEXT:] if words else b""
    message = struct.pack("<%dd" % (3 + len(values)), failed, len(values), len(text), *values) + text
    while message:
        message = message[os.write(REPLIES, message):]


def reply_with_error(error: BaseException) -> None:
    """The traceback starts in the user's code."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    lines = traceback.format_exception(type(error), error, frames)
    if isinstance(error, ImportError) and __name__ == "__main__":
        lines.append("This Python is %s; SCCE_PYTHON names another." % sys.executable)
    reply(True, (), str(error) if isinstance(error, Misshapen) else "".join(lines).rstrip())


def load(path: str, name: str) -> Tuple[Callable[..., Any], types.ModuleType]:
    """Runs the text that the study stores, as if the file were imported."""
    source = os.pread(DESK, os.fstat(DESK).st_size, 0).decode()
    linecache.cache[path] = (len(source), None, source.splitlines(True), path)
    module = types.ModuleType(os.path.splitext(os.path.basename(path))[0])
    module.__file__ = sys.argv[0] = path
    sys.path.insert(0, os.path.dirname(path))
    sys.modules.setdefault(module.__name__, module)
    exec(compile(source, path, "exec"), module.__dict__)
    function: Any = module
    for part in name.split("."):
        function = getattr(function, part, None)
    if not callable(function):
        raise Misshapen("it defines no function named %s" % name)
    return function, module


def reseeder(generator: Any, place: int) -> Seeder:
    if isinstance(generator, np.random.Generator):
        kind = type(generator.bit_generator)
        return lambda seed: setattr(generator.bit_generator, "state", kind([seed, place]).state)
    if isinstance(generator, np.random.RandomState):
        return lambda seed: generator.seed([seed, place])
    return lambda seed: generator.seed(seed + (place << 32))


def list_seeders(values: Iterable[Any]) -> List[Seeder]:
    """For the global generators, and for any among the values."""
    kinds = (np.random.Generator, np.random.RandomState, random.Random)
    own = [value for value in values if isinstance(value, kinds)]
    return [np.random.seed, random.seed, *(reseeder(value, place) for place, value in enumerate(own, 1))]


def as_number(value: Any, key: str, is_test: bool) -> float:
    """True for a rejection would count as a p-value of 1, which is the opposite."""
    if is_test and isinstance(value, (bool, np.bool_)):
        raise Misshapen("its %s is True or False, not a p-value" % key)
    return as_numbers(value, key, (key,))[0]


def as_numbers(value: Any, key: str, terms: Sequence[str]) -> List[float]:
    """One for each term. Values that are labelled with the terms may come in any order."""
    if type(value) is np.ndarray:
        if value.shape == (len(terms),) and value.dtype.char == "d":
            return value.tolist()  # type: ignore
    elif isinstance(value, (float, int)) and (len(terms) == 1 or key == "df"):
        return [float(value)] * len(terms)
    else:
        if hasattr(value, "keys") and set(value.keys()) == set(terms):
            value = [value[term] for term in terms]
        elif isinstance(value, Mapping):
            raise Misshapen("its %s has the keys %s, not %s" % (key, ", ".join(map(str, value)), ", ".join(terms)))
        elif value is None and key != "estimate":
            return [float("nan")] * len(terms)
        value = np.ma.filled(value, np.nan) if hasattr(value, "mask") and isinstance(value, np.ndarray) else value
        value = np.asarray([np.nan if item is None else item for item in value] if type(value) is list else value)
    if value.dtype.kind not in "fiub":
        raise Misshapen("its %s is not made of real numbers: %.200r" % (key, value.tolist()))
    if key == "df" and value.size == 1:
        return [value.item()] * len(terms)
    if value.size != len(terms) or (value.ndim > 1 and max(value.shape) != value.size):
        raise Misshapen("its %s has the shape %s, and should have %d value%s: %s"
                        % (key, value.shape, len(terms), "s" * (len(terms) > 1), ", ".join(terms)))
    return list(value.ravel().tolist())


@functools.lru_cache(maxsize=1)
def map_desk(size: int) -> Any:
    return np.frombuffer(mmap.mmap(DESK, size, access=mmap.ACCESS_READ), count=size // 8)


class Round:
    """The panels on the desk."""

    def __init__(self) -> None:
        (self.first, self.count, self.offset, self.stride, units, periods, regressors, parameters, inputs, terms,
         self.tests, _, text_bytes) = map(int, ROUND_HEAD.unpack(os.pread(DESK, ROUND_HEAD.size, 0)))
        named = parameters + inputs
        rest = os.pread(DESK, 8 * (named + self.count) + text_bytes, ROUND_HEAD.size)
        numbers = struct.unpack_from("<%dd" % (named + self.count), rest)
        names = rest[-text_bytes:].decode().split(" ")[:-1]
        self.seeds = numbers[named:]
        self.parameters = {name: int(value) if value.is_integer() and abs(value) < 2 ** 53 else value
                           for name, value in zip(names, numbers[:parameters])}
        self.terms, self.extras = names[named:named + terms], names[named + terms:]
        self.size, self.y_shape, self.x_shape = units * periods, (units, periods), (units, periods, regressors)
        self.x_end = start = self.size * (1 + regressors)
        self.inputs: List[Tuple[str, slice, Tuple[int, ...]]] = []
        for name, varies in zip(names[parameters:named], map(int, numbers[parameters:named])):
            length = (1, units, periods, self.size)[varies]
            self.inputs.append((name, slice(start, start + length), ((), (units,), (periods,), self.y_shape)[varies]))
            start += length
        self.lacking = [ABSENT] * terms
        self.rest = self.lacking * (len(FIELDS) - 1) + [ABSENT] * len(self.extras)
        self.known = {*FIELDS, *self.extras}

    def read_answer(self, answer: Any) -> Tuple[List[float], str]:
        if type(answer) is not dict:
            if hasattr(answer, "_asdict"):
                answer = answer._asdict()
            elif not hasattr(answer, "keys") or set(answer.keys()) == set(self.terms):
                return as_numbers(answer, "estimate", self.terms) + self.rest, ""
        if "estimate" not in answer:
            if set(answer.keys()) == set(self.terms) or not isinstance(answer, Mapping):
                return as_numbers(answer, "estimate", self.terms) + self.rest, ""
            raise Misshapen("it returned a dict with no estimate; its keys are %s" % ", ".join(map(str, answer)))
        values: List[float] = []
        for key in FIELDS:
            values += as_numbers(answer[key], key, self.terms) if key in answer else self.lacking
        for place, key in enumerate(self.extras):
            values.append(as_number(answer[key], key, place < self.tests) if key in answer else ABSENT)
        if self.known.issuperset(answer.keys()):
            return values, ""
        return values, ", ".join([str(key) for key in answer.keys() if key not in self.known])

    def serve(self, function: Callable[..., Any], seeders: List[Seeder]) -> None:
        """Each call gets arrays of its own, which it may keep or overwrite."""
        panels = map_desk(os.fstat(DESK).st_size)[self.offset // 8:][:self.count * self.stride].reshape(self.count, -1)
        for number in range(self.first, self.count):
            panel = panels[number].copy()
            arguments: Dict[str, Any] = dict(self.parameters)
            for name, part, shape in self.inputs:
                arguments[name] = panel[part].reshape(shape) if shape else float(panel[part][0])
            seed = int(self.seeds[number])
            try:
                for seeder in seeders:
                    seeder(seed)
                values, unknown = self.read_answer(function(
                    panel[:self.size].reshape(self.y_shape), panel[self.size:self.x_end].reshape(self.x_shape),
                    **arguments))
            except BaseException as error:
                reply_with_error(error)
            else:
                reply(False, values, unknown)


def prepare() -> None:
    for descriptor in (REQUESTS, REPLIES, BELL, DESK):
        os.set_inheritable(descriptor, False)

    # A generator that is made without a seed takes one from here, in place of the system.
    setattr(getattr(np.random, "bit_generator"), "randbits", random.getrandbits)
    np.random.seed(0)
    random.seed(0)


def serve(function: Callable[..., Any], values: Iterable[Any]) -> None:
    """`values` are those that the function can reach, of which the generators are seeded."""
    seeders = list_seeders(values)
    reply(False, (), "Python %s, NumPy %s" % (platform.python_version(), np.__version__))
    while os.write(BELL, b"b") and os.read(REQUESTS, 1):
        Round().serve(function, seeders)
        printed.flush()


def serve_given(function: Callable[..., Any], values: Iterable[Any], descriptors: Sequence[int]) -> NoReturn:
    """The caller's streams may hold unwritten text, or need threads that a fork lacks, as a notebook's do."""
    global REQUESTS, REPLIES, BELL, DESK, printed
    REQUESTS, REPLIES, BELL, DESK = descriptors
    callers_streams.extend((sys.stdout, sys.stderr))
    sys.stdout = sys.stderr = printed = open(2, "w", 1, errors="backslashreplace", closefd=False)
    prepare()
    serve(function, values)
    os._exit(0)


callers_streams: List[Any] = []  # kept, since freeing one would flush it
printed: Any = sys.__stdout__
if __name__ == "__main__" and not getattr(sys.flags, "safe_path", False):
    del sys.path[0]
try:
    import numpy as np
    if __name__ == "__main__":
        prepare()
        loaded, its_module = load(os.environ.pop("SCCE_FUNCTION_PATH"), os.environ.pop("SCCE_FUNCTION_NAME"))
        serve(loaded, vars(its_module).values())
except BaseException as failure:
    reply_with_error(failure)
