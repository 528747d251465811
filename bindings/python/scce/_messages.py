"""The library's messages, with arguments where it names the command's flags."""

from __future__ import annotations

import re

from ._library import accepts

FLAG = re.compile(r"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?:(\s+)('(?:'\\''|[^'])*'|[\w+./:@=,-]*\w))?")
NUMBER = re.compile(r"-?\d+\.?\d*(e[-+]?\d+)?")


def as_literal(word: str) -> str:
    items = [re.sub(r"\s+", " ", word[1:-1]).replace("'\\''", "'")] if word[0] == "'" else word.split(",")
    if not all(map(NUMBER.fullmatch, items)):
        items = [repr(item) for item in items]
    return f"[{', '.join(items)}]" if len(items) > 1 else items[0]


def as_argument(found: re.Match[str]) -> str:
    flag, space, word = found.groups("")
    name = "estimator" if flag == "estimators" else flag.replace("-", "_")
    takes_any_text = accepts(flag, "`any` text")
    if not takes_any_text and accepts(flag, "true"):
        return f"{name}=True{space}{word}"

    # The word after a flag may as well be the sentence's next, or the place of a value in the command's help.
    if word and (not word.isalpha() if takes_any_text else word[0] == "'" or accepts(flag, word)):
        return f"{name}={as_literal(word)}"
    return f"`{name}`" if word.isupper() else f"`{name}`{space}{word}"


def in_python_spelling(message: str) -> str:
    return re.sub(r"^(unknown option .*did you mean ')(.*)", lambda found: found[1] + found[2].replace("-", "_"),
                  FLAG.sub(as_argument, message))
