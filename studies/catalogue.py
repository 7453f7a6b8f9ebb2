"""The studies that there are. Listing them imports none."""

import ast
from pathlib import Path

MODULES = {
    "critical-mass": "own.critical_mass",
    "evidence": "evidence.comparison",
    "incentives": "own.incentives",
    "kamar-horvitz": "kamar_horvitz.carpools",
    "kleiner": "kleiner.auctions",
    "lots": "kamar_horvitz.lots",
    "mechanisms": "own.mechanisms",
    "nguyen": "nguyen.rules",
    "shen": "shen.prices",
    "wang-adoption": "wang.adoption",
    "wang-matching": "wang.matching",
    "wang-menus": "wang.menus",
    "wang-rolling": "wang.rolling",
    "wang-stability": "wang.stability",
}


def studies() -> dict[str, str]:
    """Return each study's name, with the first paragraph of its module's docstring."""
    found = {}
    for name, module in MODULES.items():
        source = Path(__file__).parent.joinpath(*module.split(".")).with_suffix(".py").read_bytes()
        found[name] = " ".join((ast.get_docstring(ast.parse(source)) or "").partition("\n\n")[0].split())
    return found
