import csv
import io
import json
import signal
import subprocess
import sys
from decimal import Decimal

import openpyxl
import pytest

from solver import read_network
from solver.cli import progress_line
from solver.cli.commands import main
from solver.files.writing import network_zip
from tests.benchmarks.generator import generate
from tests.files.forms import LANES, SITES
from tests.networks import mill


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.setattr(progress_line, "_QUIET_SECONDS", 3600)  # so that a slow machine prints the same

    def status_and_streams(*arguments):
        return main(list(map(str, arguments))), *capsys.readouterr()

    return status_and_streams


def test_the_frontier_as_csv(run):
    expected = "point,cost,deterioration\n1,102914,23301\n2,103412,21807\n3,105496,20765\n4,107171,20430\n"
    assert run("solve", "mill_company", "--format", "csv") == (0, expected, "")


def test_the_frontier_as_a_table_with_its_proof(run):
    _, table, notices = run("solve", "mill_company", "--verify")
    assert table.splitlines()[-1].split() == ["4", "107,171", "20,430", "5.00"]
    assert notices.startswith("Proven")


@pytest.mark.parametrize(
    ("flags", "cost"),
    [
        ([], 103412),
        (["--knee"], 103412),
        (["--point", 4], 107171),
        (["--rate", 3], 105496),
        (["--max-deterioration", 21000], 105026),
    ],
)
def test_a_plan_as_csv(run, flags, cost):
    rows = list(csv.DictReader(io.StringIO(run("plan", "mill_company", "--format", "csv", *flags)[1])))
    assert sum(Decimal(row["cost"]) for row in rows) == cost


def test_a_plan_as_json_with_its_explanation(run):
    plan = json.loads(run("plan", "mill_company", "--max-cost", "103000", "--format", "json", "--explain")[1])
    assert (plan["point"], plan["cost"], plan["deterioration"], plan["shortfalls"]) == (None, 103000, 23043, [])
    assert sum(row["cost"] for row in plan["destinations"]) == pytest.approx(103000)
    assert plan["lanes"][0] == {"from": "S1", "to": "W1", "mode": "", "plans": 4, "used_by": "all"}


def test_json_keeps_every_digit(run, tmp_path):
    (tmp_path / "n.csv").write_text("from,to,cost,demand\nS,D,9999999999.99,999999999.999")
    (point,) = json.loads(run("solve", tmp_path, "--format", "json")[1], parse_float=Decimal)["points"]
    assert point["cost"] == Decimal("9999999999.99") * Decimal("999999999.999")


def test_a_csv_file_opens_in_excel_with_its_accents(run, tmp_path):
    (tmp_path / "all.txt").write_text(f"{SITES}\n{LANES}", encoding="utf-8")
    assert run("plan", tmp_path, "-o", tmp_path / "plan.csv") == (0, "", "")
    assert (tmp_path / "plan.csv").read_bytes().startswith(b"\xef\xbb\xbffrom,to,mode,")
    assert "Köln" in (tmp_path / "plan.csv").read_text(encoding="utf-8")
    assert run("solve", tmp_path)[0] == 0  # the saved plan is not taken for lanes


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["solve", "nowhere"], 2, "no such file"),
        (["plan", "mill_company", "--point", 9], 2, "from 1 to 4"),
        (["plan", "mill_company", "--max-cost", "103,000"], 2, "could be 103000 or 103"),
        (["plan", "mill_company", "-o", "nowhere/plan.csv"], 2, "cannot be written"),
        (["plan", "mill_company", "-o", "plan.pdf"], 2, "Use .xlsx, .html"),
        (["plan", "mill_company", "--format", "xlsx"], 2, "needs a file"),
        (["solve", "mill_company", "--table", "1=tea"], 2, "cannot be taken as"),
        (["plan", "mill_company", "--max-cost", 5], 3, "least possible is 102,914"),
    ],
)
def test_failures(run, arguments, status, message):
    found, results, notices = run(*arguments)
    assert (found, results) == (status, "")
    assert message in notices


@pytest.mark.parametrize(("command", "cost"), [(["plan", "--max-cost", 103000], 103000), (["solve"], 103412)])
def test_the_files_name_asks_for_the_workbook_or_the_report(run, tmp_path, command, cost):
    for name in ("plan.xlsx", "plan.html"):
        assert run(*command, "mill_company", "-o", tmp_path / name) == (0, "", "")
    assert dict(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values)["Cost"] == cost
    assert read_network(tmp_path / "plan.xlsx") == mill()
    assert f"cost {cost:,}, deterioration" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_an_input_is_never_replaced_but_an_earlier_result_is(run, tmp_path):
    (tmp_path / "sites.csv").write_text(SITES, encoding="utf-8")
    (lanes := tmp_path / "lanes.csv").write_text(LANES, encoding="utf-8")
    (link := tmp_path / "link.dat").hardlink_to(lanes)
    (archive := tmp_path / "all.zip").write_bytes(zipped := network_zip(mill()))
    for source, target in [(tmp_path, lanes), (tmp_path, link), (archive, archive)]:
        status, _, notices = run("plan", source, "-o", target, "--format", "csv")
        assert (status, "one of the input files" in notices) == (2, True)
    assert (lanes.read_text(encoding="utf-8"), archive.read_bytes()) == (LANES, zipped)
    assert [run("plan", tmp_path, "-o", tmp_path / "plan.csv")[0] for _ in range(2)] == [0, 0]


def test_a_shortfall(run, tmp_path):
    (path := tmp_path / "closed.zip").write_bytes(network_zip(mill(W6=0)))
    status, _, notices = run("solve", path)
    assert (status, "353 t short" in notices, "--allow-shortfall" in notices) == (3, True, True)
    status, _, notices = run("plan", path, "--allow-shortfall", "--format", "csv")
    assert (status, "leaves demand short" in notices) == (0, True)


def test_long_work_shows_progress(run, monkeypatch):
    monkeypatch.setattr(progress_line, "_QUIET_SECONDS", 0)
    assert "Ctrl-C stops" in run("solve", "mill_company")[2]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_a_slow_engine_after_its_warning(tmp_path):
    (path := tmp_path / "large.zip").write_bytes(network_zip(generate(10, 20, 300)))
    command = [sys.executable, "-m", "solver", "solve", path, "--engine", "cbc"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        assert any("CBC may take about" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read().splitlines()[-1], process.wait()) == ("Stopped.", 130)


def test_risks_for_programs_and_for_people(run):
    status, out, _ = run("risks", "mill_company", "--point", 2, "--format", "json")
    risks = json.loads(out)
    assert (status, risks["cost"], risks["headroom"]["growth"]) == (0, 103412, pytest.approx(1648 / 17379))
    assert {"name": "W6", "short": 353, "goes_short": ["D1"]}.items() < risks["failures"][5].items()
    _, out, notices = run("risks", "mill_company", "--format", "csv")
    assert (out.splitlines()[6], "can grow by 9.48%" in notices) == (
        "W6,warehouse,2693,353,16899,2507,120311,24314,D1",
        True,
    )
    assert "The worst is S2" in run("risks", "mill_company", "--max-cost", 105000)[1]


def test_a_plan_is_set_against_todays(run):
    assert "Against today, this plan has" in run("plan", "fresh_produce")[1]
    plan = json.loads(run("plan", "fresh_produce", "--explain", "--format", "json")[1])
    assert sum(move["cost_saved"] for move in plan["moves"]) == pytest.approx(plan["today"]["cost"] - plan["cost"])
