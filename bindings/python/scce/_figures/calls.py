"""A figure that is asked for in Python, with arguments in place of scce-plot's options."""

import re
from typing import Any, Dict, List

from .._errors import ScceError
from .drawing import OF_STUDIES, check_options, draw, read_size
from .rows import Options
from .sources import Results

TEXTS = ("variant", "estimator", "term", "against", "se")


def as_list(value: Any) -> List[str]:
    return [value] if isinstance(value, str) else [str(item) for item in value]


def read_arguments(results: Results, arguments: Dict[str, Any]) -> Options:
    options = Options(results=results)
    for name, value in arguments.items():
        if name not in (*TEXTS, "experiment", "size", "plain"):
            raise TypeError(f"plot() has no argument '{name}'; it takes experiment, {', '.join(TEXTS)}, size and plain")
        if value is not None and name != "plain":
            words = as_list(value)
            value = words if name == "experiment" else read_size("x".join(words)) if name == "size" else ",".join(words)
        setattr(options, name, value)
    return options


def draw_study(figure: str, canvas: Any, results: Results, arguments: Dict[str, Any]) -> List[str]:
    if figure not in OF_STUDIES:
        raise ScceError(f"a study has the figures {', '.join(OF_STUDIES)}, and not '{figure}'")
    try:
        options = read_arguments(results, arguments)
        check_options(figure, options)
        return draw(figure, canvas, options, [])
    except ScceError as error:
        raise ScceError(re.sub(r"(?<!\S)--(?=[a-z])", "", str(error))) from None
