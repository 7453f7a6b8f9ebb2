"""Taking local paths out of a report, which is made to be handed on. A file keeps only its own name."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from pathlib import PureWindowsPath
from typing import Any, TypeVar

import pandas as pd

from ..simulation.scenario.tables import LABELS

_ABSOLUTE = re.compile(r"(?:~?/|[A-Za-z]:[\\/]|\\\\)[^/\\].*", re.DOTALL)
_RELATIVE_FILE = re.compile(r"[^=\[{%]*[/\\][^/\\]+\.[A-Za-z]\w{1,7}")
_FOLDERS = re.compile(
    r"""(?<![^\s"'(=\[])(?:~|\.\.?|[A-Za-z]:|\\)?[/\\]+(?:[^\s/\\"']+(?: [^\s/\\"',;:.]+){0,3}[/\\]+)+"""
)
_NO_PATHS = (*LABELS, "columns")

Content = TypeVar("Content")


def without_folders(message: str) -> str:
    """Return a note or an error without the folders of any path in it, known or not."""
    return _FOLDERS.sub("", message)


def without_paths(content: Content, sources: Any) -> Content:
    """Return parts of a report with a file's name in place of each path that occurs in the plain data `sources`."""
    names = _names(list(dict.fromkeys(_texts(sources))))
    # Python, TOML and the shell each escape some characters in their own way.
    escapes: list[Callable[[str], str]] = [
        lambda text: text.replace("'", "'\"'\"'"),
        lambda text: json.dumps(text, ensure_ascii=False)[1:-1],
        lambda text: repr(text)[1:-1],
        str,
    ]
    written = {escape(path): escape(name) for escape in escapes for path, name in names.items()}
    if not written:
        return content
    pattern = re.compile(rf"(?<![\w/])(?:{'|'.join(map(re.escape, sorted(written, key=len, reverse=True)))})")
    found: Content = _mapped(content, lambda text: pattern.sub(lambda path: written[path[0]], text))
    return found


def _names(texts: list[str]) -> dict[str, str]:
    """Return a name for each path. Different files never share one, or their settings would look the same."""
    absolute, names = [text for text in texts if _ABSOLUTE.fullmatch(text)], dict[str, str]()
    for path in absolute:
        names[path] = _unused(path, names)
    for text in (text for text in texts if text not in names and re.search(r"[/\\]", text)):
        tail = tuple(part for part in PureWindowsPath(text).parts if part != "..")
        same = [path for path in absolute if tail and PureWindowsPath(path).parts[-len(tail) :] == tail]
        if len(same) == 1:
            names[text] = names[same[0]]
        elif same or _RELATIVE_FILE.fullmatch(text):
            names[text] = _unused(text, names)
    return names


def _unused(path: str, names: dict[str, str]) -> str:
    name = own = PureWindowsPath(path).name  # which splits at either kind of slash
    stem, dot, ending = own.partition(".")
    count, taken = 1, set(names.values())
    while name in taken:
        name = f"{stem}-{(count := count + 1)}{dot}{ending}"
    return name


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
        # A sweep shows a table that it varies as one line of TOML.
        yield from re.findall(r'"([^"]+)"', data) if data.startswith(("{", "[")) else ()
    elif isinstance(data, Mapping):
        yield from _texts([each for key, each in data.items() if key not in _NO_PATHS])
    elif isinstance(data, list | tuple):
        for each in data:
            yield from _texts(each)


def _mapped(content: Any, change: Callable[[str], str]) -> Any:
    if isinstance(content, str):
        return change(content)
    if isinstance(content, pd.DataFrame):
        return _mapped(content.to_dict("records"), change)
    if isinstance(content, Mapping):
        return {_mapped(key, change): _mapped(each, change) for key, each in content.items()}
    if isinstance(content, list | tuple):
        return type(content)(_mapped(each, change) for each in content)
    if is_dataclass(content) and not isinstance(content, type):
        return replace(content, **{each.name: _mapped(getattr(content, each.name), change) for each in fields(content)})
    return content
