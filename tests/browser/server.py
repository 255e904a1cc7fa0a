"""A real dashboard on 127.0.0.1, for the browser tests, the benchmarks and the screenshot."""

import http.client
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

_START_SECONDS = 90


class Server:
    def __init__(self, home, *paths, command=(sys.executable, "-m", "solver"), cwd=None):
        self.home, self._cwd = Path(home), cwd
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self._command = [*command, *self.arguments(paths)]
        self._log = self.home.with_name(f"{self.home.name}-{self.port}.log")

    def arguments(self, paths):
        return "dashboard", *map(str, paths), "--port", str(self.port)

    @property
    def log(self):
        return self._log.read_text(encoding="utf-8")

    def start(self):
        environment = os.environ | {"FREIGHTFRONT_HOME": str(self.home), "STREAMLIT_SERVER_HEADLESS": "true"}
        with self._log.open("a") as log:
            self.process = subprocess.Popen(self._command, env=environment, cwd=self._cwd, stdout=log, stderr=log)
        deadline = time.monotonic() + _START_SECONDS
        while not self._is_up():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.kill()
                raise RuntimeError(f"The dashboard did not start:\n{self.log}")
            time.sleep(0.1)
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def _is_up(self):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=5)
        try:
            connection.request("GET", "/_stcore/health")
            return connection.getresponse().status == 200
        except OSError:
            return False
        finally:
            connection.close()

    __enter__ = start

    def __exit__(self, *_):
        self.kill()
