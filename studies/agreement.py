"""One line on which of a paper's claims a run bears out."""

from collections.abc import Mapping


def what_agrees(claims: Mapping[str, bool]) -> str:
    sides = {"Agrees with the paper": True, "Does not agree": False}
    lists = {words: [claim for claim, holds in claims.items() if bool(holds) is side] for words, side in sides.items()}
    return " ".join(f"{words}: {'; '.join(found)}." for words, found in lists.items() if found)
