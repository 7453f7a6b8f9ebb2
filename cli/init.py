import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..runtime.errors import InputError

if TYPE_CHECKING:
    from ..importing import Draft

_HEADINGS = {"read": "Guessed from your files", "assumed": "Assumed; put in your own figures", "open": "Please check"}


def command(
    trips: Annotated[
        str,
        typer.Argument(metavar="TRIPS", help="Taxi records, a booking log, a survey or an origin-destination table."),
    ],
    city: Annotated[
        str | None, typer.Option(metavar="FILE", help="A street map, a road network, a matrix or a file of zones.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The scenario to write.")] = Path("scenario.toml"),
) -> None:
    """Write a scenario for your own trips, and say what was guessed."""
    if out.exists() or out.is_symlink():
        raise InputError(f"{out} exists already, and is left as it is; name a new file with --out")

    from ..importing import guess_scenario

    draft = guess_scenario(trips, city)
    text, lines = draft.as_toml(out.parent)
    try:
        content = text.encode()
        out.parent.mkdir(parents=True, exist_ok=True)
        with out.open("xb") as file:
            file.write(content)
    except (OSError, UnicodeError) as error:
        raise InputError(f"{out} cannot be written ({getattr(error, 'strerror', error)})") from None
    print(_in_words(draft, lines, out))


def _in_words(draft: "Draft", lines: dict[str, int], out: Path) -> str:
    from ..importing.draft import BASE
    from ..simulation.scenario.text import toml_value

    def wrapped(text: str) -> str:
        return textwrap.fill(text, 118, initial_indent="  ", subsequent_indent="      ", break_long_words=False)

    shown: dict[str, list[str]] = {basis: [] for basis in _HEADINGS}
    for key, line in lines.items():
        entry = draft.entries[key]
        setting = key if entry.value is None or key == BASE else f"{key} = {toml_value(entry.value)}"
        where = f"line {line}: " * (entry.basis == "open")
        shown[entry.basis].append(wrapped(f"{where}{setting}" + f"  ({entry.reason})" * bool(entry.reason)))
    shown["open"] += map(wrapped, draft.remarks)
    parts = ["\n".join([_HEADINGS[basis], *texts]) for basis, texts in shown.items() if texts]
    ending = f"Next: ridelab run {out}" if draft.is_complete else "It runs once you have filled in the lines above."
    return "\n\n".join([*parts, f"Wrote {out}. {ending}"])
