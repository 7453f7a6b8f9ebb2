"""The widget that carries the browser's requests to its session, and the answers back."""

import re
import threading
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import anywidget
import numpy as np
import traitlets

from ..simulation.results.result import Result
from ..simulation.scenario.files import ScenarioLike
from .session import Session
from .tiles import checked_tiles

_BROWSER = files(f"{__package__}.browser")
_SHEETS = ("uplot.min.css", "style.css", "dialogs.css")
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)


def bundle(script: str, seen: set[str]) -> str:
    """A script after those that it imports, since a widget has one module and no address to fetch others from."""
    if script in seen:
        return ""
    seen.add(script)
    text = (_BROWSER / script).read_text(encoding="utf-8")
    return "".join(bundle(needed, seen) for needed in _IMPORT.findall(text)) + _IMPORT.sub("", text)


class Dashboard(anywidget.AnyWidget):
    """The live view of a scenario, as a widget for notebooks."""

    _esm = bundle("main.js", set())
    _css = "".join((_BROWSER / sheet).read_text(encoding="utf-8") for sheet in _SHEETS)
    height = traitlets.Unicode("720px").tag(sync=True)
    """Any CSS length."""
    tiles = traitlets.Unicode("").tag(sync=True)
    """The address of background tiles, with `{z}`, `{x}` and `{y}`. Without it, none are fetched."""
    tiles_credit = traitlets.Unicode("").tag(sync=True)
    """The credit that the tiles' licence asks for."""

    def __init__(self, scenario: ScenarioLike = "town", **traits: Any) -> None:
        """Make the view.

        Args:
            scenario: A ready scenario's name, a file's path, a dict of tables, or a `Scenario`.
            **traits: `height`, `tiles` and `tiles_credit`.
        """
        super().__init__(**traits)
        checked_tiles(self.tiles)
        self.session = Session(scenario)
        self._sending = threading.Lock()
        self.on_msg(self._receive)

    @property
    def result(self) -> Result:
        """The result of the days that are over, with the page's settings; of side A, in a comparison."""
        return self.session.result()

    def close(self) -> None:
        if hasattr(self, "session"):  # not if the scenario was refused
            self.session.close()
        super().close()

    def _receive(self, _: Any, request: dict[str, Any], buffers: list[memoryview]) -> None:
        # The page's messages arrive on one thread, which must stay free while a model computes.
        threading.Thread(target=self._answer, args=(request, [*map(bytes, buffers)]), daemon=True).start()

    def _answer(self, request: dict[str, Any], buffers: list[bytes]) -> None:
        attached: list[bytes] = []
        answer = _detached(self.session.answer(request, buffers), attached)
        with self._sending:
            if not self.session.is_closed:
                self.send({"id": request.get("id"), "answer": answer}, attached)


def _detached(value: Any, attached: list[bytes]) -> Any:
    """The value as JSON, with a reference in place of each array or file, which travels beside it as bytes."""
    if isinstance(value, np.ndarray | bytes):
        attached.append(value if isinstance(value, bytes) else value.astype("<f4").tobytes())
        return {"$bytes" if isinstance(value, bytes) else "$floats": len(attached) - 1}
    if isinstance(value, Mapping):
        return {key: _detached(each, attached) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_detached(each, attached) for each in value]
    return value.item() if isinstance(value, np.generic) else value
