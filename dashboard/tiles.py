"""The address of background tiles. Only whoever starts the server gives it, and only the browser fetches from it."""

from ..runtime.errors import InputError

TILES_VARIABLE, CREDIT_VARIABLE = "RIDELAB_TILES", "RIDELAB_TILES_CREDIT"


def checked_tiles(address: str) -> str:
    is_whole = address.startswith(("http://", "https://")) and all(f"{{{part}}}" in address for part in "zxy")
    if address and not is_whole:
        raise InputError(f"tiles = {address!r}: should be an address like https://HOST/{{z}}/{{x}}/{{y}}.png")
    return address
