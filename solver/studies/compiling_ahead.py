"""Fills Numba's cache on disk before the first large network asks for it.

That is left to a process of its own and of low priority, as compiling would hold this one's interpreter for seconds.
"""

import hashlib
import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import pandas as pd

from solver.analysis.proof.certificate import check
from solver.errors import EngineError
from solver.model.network import Network
from solver.progress import silent
from solver.solving import solve

_PACKAGE = Path(__file__).parents[1]
_NICENESS = 19


@cache
def compile_in_background() -> None:
    with suppress(OSError, PackageNotFoundError):  # it is then compiled when it is needed
        if not _mark().exists():
            compiler = subprocess.Popen(
                [sys.executable, "-m", __name__],
                cwd=_PACKAGE.parent,
                stdin=subprocess.DEVNULL,
                start_new_session=True,
                creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),  # on Windows
            )
            threading.Thread(target=compiler.wait, daemon=True).start()
            if hasattr(os, "setpriority"):
                os.setpriority(os.PRIO_PROCESS, compiler.pid, _NICENESS)
                # Linux first shares the cores among sessions, so that alone would not yield to a browser.
                Path(f"/proc/{compiler.pid}/autogroup").write_text(str(_NICENESS), encoding="ascii")


def _mark() -> Path:
    """Beside the cache, and named for all that it depends on."""
    sources = sorted([*_PACKAGE.glob("engines/*/*.py"), *_PACKAGE.glob("analysis/proof/*.py")])
    stamps = [sys.version, version("numba"), *(str(path.stat().st_mtime_ns) for path in sources)]
    return _PACKAGE / "engines" / "simplex" / "__pycache__" / hashlib.sha256(" ".join(stamps).encode()).hexdigest()[:16]


def _use_every_kernel() -> None:
    """In the order in which they are likely to be wanted."""
    roles = ["source", "warehouse", "warehouse", "destination"]
    sites = pd.DataFrame({"name": list("SABD"), "role": roles, "quantity": 1})
    lanes = pd.DataFrame({"from": list("SSAB"), "to": list("ABDD"), "cost": [1, 2] * 2, "deterioration": [2, 1] * 2})
    check(solve(Network(sites, lanes), "sweep"), silent, is_large=True)
    solve(Network(sites.assign(fixed_cost=[0, 1, 1, 0]), lanes), "sweep")


if __name__ == "__main__":
    with suppress(EngineError, OSError):  # the dashboard will say so, if it meets the same
        _use_every_kernel()
        _mark().touch()
