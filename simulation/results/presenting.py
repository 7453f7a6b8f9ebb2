"""What every result offers for showing itself.

Pages and charts belong to a higher layer, so this one only says what it needs of them. The package's root, which is
above all layers, supplies the `Presenter`.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Presenter(Protocol):
    def write(self, result: Any, path: Path, exact_places: bool) -> Path: ...

    def write_in(self, result: Any, folder: Path) -> Path: ...

    def plot(self, result: Any, exact_places: bool) -> "Figure": ...

    def as_html(self, result: Any) -> str: ...


class Presentable:
    _presenter: ClassVar[Callable[[], Presenter]]

    def report(self, path: str | os.PathLike[str], *, exact_places: bool = False) -> Path:
        """Write the report as one HTML file, which needs no other file and no network.

        Args:
            path: The file to write, such as "report.html". A file of that name is replaced.
            exact_places: Whether maps may show single trips and small groups of homes.

        Returns:
            The file.
        """
        return Presentable._presenter().write(self, Path(path), exact_places)

    def plot(self, *, exact_places: bool = False) -> "Figure":
        """Return the report's main charts as one Matplotlib figure.

        Args:
            exact_places: Whether maps may show single trips and small groups of homes.
        """
        return Presentable._presenter().plot(self, exact_places)

    def _report_in(self, folder: Path) -> Path:
        """Write `report.html` and `figures/` beside the saved result."""
        return Presentable._presenter().write_in(self, folder)

    def _repr_html_(self) -> str:
        return Presentable._presenter().as_html(self)
