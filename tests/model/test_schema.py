import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from solver.bundle import ROOT
from solver.studies.document import StorageError
from solver.studies.study_file import read_study

NEW_COLUMNS = """
    Column("dock_hours", "Dock hours", not_at_destinations="a destination has no dock"),
    Column("manager", "Manager", is_text=True),
    first_columns=7,"""
USE_THEM = """
import sys
from dataclasses import replace
from pathlib import Path
from solver import InputError, read_network
from solver.files.writing import network_workbook, network_zip
from solver.studies.edits import set_cells
from solver.studies.study_file import read_study, write_study

study = read_study("old", Path(sys.argv[1]).read_bytes())
Path("unused.freightfront").write_bytes(write_study(study))
draft = set_cells(study.baseline, "sites", {(7, "dock_hours"): "7,5", (7, "manager"): "=Night shift"})
Path("used.freightfront").write_bytes(write_study(replace(study, draft=draft)))
network = read_study("new", Path("used.freightfront").read_bytes()).draft.network(study.labels)
for name, export in {"n.zip": network_zip, "n.xlsx": network_workbook}.items():
    Path(name).write_bytes(export(network))
    print(read_network(name) == network, *read_network(name).sites.loc[7, ["dock_hours", "manager"]])
try:
    set_cells(draft, "sites", {(12, "dock_hours"): "1"}).network(study.labels)
except InputError as error:
    print(error)
"""


def test_a_new_site_column_is_one_declaration(tmp_path):
    shutil.copytree(ROOT / "solver", tmp_path / "solver", ignore=shutil.ignore_patterns("__pycache__"))
    schema = tmp_path / "solver" / "model" / "schema.py"
    schema.write_text(schema.read_text("utf-8").replace("\n    first_columns=7,", NEW_COLUMNS), "utf-8")
    stored = Path(__file__).parents[1] / "studies" / "format_1" / "study.freightfront"
    assert subprocess.check_output([sys.executable, "-c", USE_THEM, stored], cwd=tmp_path, text=True).splitlines() == [
        "True 7.5 =Night shift",
        "True 7.5 =Night shift",
        "sites, row 13, column dock_hours: a destination has no dock",
    ]
    assert read_study("file", (tmp_path / "unused.freightfront").read_bytes()).name == "Mühlen 2027"
    with pytest.raises(StorageError, match=r'newer Freightfront \(it has the column "dock_hours"'):
        read_study("file", (tmp_path / "used.freightfront").read_bytes())
