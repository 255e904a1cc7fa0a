import os
import subprocess
import sys

import pytest

from solver.studies import compiling_ahead


@pytest.fixture
def compilers(monkeypatch, tmp_path):
    """The processes started. Each only waits to be ended."""
    started, popen = [], subprocess.Popen

    def start(_command, **options):
        started.append(popen([sys.executable, "-c", "import time; time.sleep(60)"], **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", start)
    monkeypatch.setattr(compiling_ahead, "_mark", lambda: tmp_path / "mark")
    yield started
    for process in started:
        process.kill()
        process.wait()


@pytest.mark.skipif(not hasattr(os, "getpriority"), reason="Windows has no niceness")
def test_the_compiler_has_the_lowest_priority(compilers):
    compiling_ahead.compile_in_background.__wrapped__()
    assert [os.getpriority(os.PRIO_PROCESS, process.pid) for process in compilers] == [19]


def test_nothing_is_compiled_twice(compilers, tmp_path):
    (tmp_path / "mark").touch()
    compiling_ahead.compile_in_background.__wrapped__()
    assert compilers == []
