"""Starts the dashboard, in this process."""

import gc
import socket
from collections.abc import Callable

from solver.bundle import ROOT
from solver.model.network import Network
from solver.studies import opening
from solver.studies.compiling_ahead import compile_in_background
from solver.studies.memory import release_free_memory, tune_memory


def launch(read: Callable[[], Network] | None, name: str, host: str, port: int | None) -> None:
    from streamlit.web import cli  # the package's only use of Streamlit

    tune_memory()
    if read:
        opening.start_visitors_on(name, read())
        release_free_memory()
    compile_in_background()
    opening.prepare_first_page()
    _send_without_delay()
    gc.freeze()  # what is loaded by now stays, and looking it over would stall every visitor
    flags = [
        "--server.address",
        host,
        "--browser.gatherUsageStats",
        "false",
        *["--server.port", str(port)] * bool(port),
    ]
    cli.main(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit", standalone_mode=False)


def _send_without_delay() -> None:
    """Streamlit's socket holds a small message back until the last is acknowledged, which can take 40 ms."""
    from streamlit.web.server.starlette import starlette_server

    bind = starlette_server._bind_socket

    def bind_without_delay(address: str, port: int, backlog: int) -> socket.socket:
        listener = bind(address, port, backlog)
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # its connections inherit this
        return listener

    starlette_server._bind_socket = bind_without_delay
