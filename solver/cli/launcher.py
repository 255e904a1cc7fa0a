"""Starts the dashboard, in this process."""

from solver.bundle import ROOT
from solver.model.network import Network
from solver.studies import opening
from solver.studies.compiling_ahead import compile_in_background


def launch(network: Network | None, name: str, host: str, port: int | None) -> None:
    from streamlit.web import cli  # the package's only use of Streamlit

    compile_in_background()
    if network is not None:
        opening.start_visitors_on(name, network)
        del network  # this call lasts as long as the server
    flags = [
        "--server.address",
        host,
        "--browser.gatherUsageStats",
        "false",
        *(["--server.port", str(port)] if port else []),
    ]
    cli.main(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit", standalone_mode=False)
