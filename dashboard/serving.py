"""Serving the page: with no telemetry, and to no other site's scripts."""

import ipaddress
import os
import socket
import sys
import threading
import warnings
import webbrowser
from typing import Any
from urllib.parse import urlsplit

import solara.server.settings

from ..runtime.errors import InputError
from .tiles import CREDIT_VARIABLE, TILES_VARIABLE, checked_tiles

SCENARIO_VARIABLE = "RIDELAB_SCENARIO"
_FIRST_PORT, _PORTS_TRIED = 8765, 20


def keep_offline() -> None:
    """Solara would report to its makers, and in development mode fetch scripts that are not installed."""
    settings = solara.server.settings
    settings.telemetry.mixpanel_enable = False
    settings.main.mode = "production"
    settings.theme.loader, settings.theme.show_banner, settings.theme.title = "plain", False, "ridelab"
    warnings.filterwarnings("ignore", "Cookies with samesite=none")  # it concerns pages embedded in other sites
    if "SOLARA_KERNEL_CULL_TIMEOUT" not in os.environ:
        settings.kernel.cull_timeout = "30m"  # how long a tab that has lost its connection keeps its memory


def serve(scenario: str, host: str, port: int | None, open_browser: bool, tiles: str = "", credit: str = "") -> None:
    """Serve until interrupted. With no port given, take the first that is free."""
    import uvicorn

    checked_tiles(tiles)
    listener = _listen(host, port)
    is_local = ipaddress.ip_address(listener.getsockname()[0]).is_loopback
    shown = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{shown}:{listener.getsockname()[1]}"
    os.environ |= {
        "SOLARA_APP": "ridelab.server",
        SCENARIO_VARIABLE: scenario,
        TILES_VARIABLE: tiles,
        CREDIT_VARIABLE: credit,
    }
    keep_offline()
    from solara.server.starlette import app

    print(f"The dashboard is at {address} (Ctrl-C stops it)", flush=True)
    if not is_local:
        print("note: whoever can reach this port can run models here, and see the scenario's data", file=sys.stderr)
    if open_browser:  # the socket already listens, so the browser waits for its page
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    guarded = _OwnPagesOnly(app, {host, "localhost"} if is_local else None)
    config = uvicorn.Config(guarded, log_level="error", ws_per_message_deflate=False, timeout_graceful_shutdown=2)
    uvicorn.Server(config).run([listener])


def _listen(host: str, port: int | None) -> socket.socket:
    family, fault = socket.AF_INET6 if ":" in host else socket.AF_INET, ""
    for each in range(_FIRST_PORT, _FIRST_PORT + _PORTS_TRIED) if port is None else [port]:
        try:
            return socket.create_server((host, each), family=family)
        except OSError as error:
            fault = f"cannot listen on {host}, port {each}: {(error.strerror or '').partition(' (while')[0]}"
    raise InputError(f"{fault}; choose another --port or --host")


class _OwnPagesOnly:
    """Any site that the user visits could otherwise open a socket to loopback, or point a name of its own at it."""

    def __init__(self, app: Any, names: set[str] | None) -> None:
        self._app, self._names = app, names

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        headers = {key.decode("latin-1"): value.decode("latin-1") for key, value in scope.get("headers", ())}
        if scope["type"] == "lifespan" or self._is_ours(headers):
            await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await send({"type": "http.response.start", "status": 403})
            await send({"type": "http.response.body", "body": b"ridelab answers only its own pages; see --host."})

    def _is_ours(self, headers: dict[str, str]) -> bool:
        host = headers.get("host", "")
        own_origins = host, headers.get("x-forwarded-host")
        try:
            if "origin" in headers and urlsplit(headers["origin"]).netloc not in own_origins:
                return False
            name = urlsplit(f"//{host}").hostname or ""
            return self._names is None or name in self._names or ipaddress.ip_address(name).is_loopback
        except ValueError:
            return False
