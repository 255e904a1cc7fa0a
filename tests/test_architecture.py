import ast
import subprocess
import sys
from graphlib import TopologicalSorter

from solver.bundle import ROOT

# A module imports only from its own layer and those before it.
LAYERS = [
    "solver.errors solver.numerals solver.progress solver.bundle solver.settings",
    "solver.model",
    "solver.results",
    "solver.engines",
    "solver.analysis",
    "solver.searching solver.solving",
    "solver.trials",
    "solver.files.vocabulary solver.files.options solver.files.formulas",
    "solver.files.formats",
    "solver.files.tables",
    "solver.files.mapping",
    "solver.files.assembly",
    "solver.files",
    "solver.reports",
    "solver.studies",
    "solver.cli solver.__main__",
    "solver",
    "pages.parts.state",
    "pages.parts.widgets",
    "pages.parts.charts",
    "pages.parts.views",
    "pages.parts",
    "pages app",
]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in [ROOT / "app.py", *ROOT.glob("solver/**/*.py"), *ROOT.glob("pages/**/*.py")]
}


def imports_of(module):
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            found |= {full if (full := f"{node.module}.{alias.name}") in FILES else node.module for alias in node.names}
    return found


IMPORTS = {module: imports_of(module) for module in FILES}


def layer_of(module):
    assert module.count(".") != 1 or module.startswith("pages") or module in " ".join(LAYERS).split(), module
    return next(
        n for n, names in enumerate(LAYERS) if any(f"{module}.".startswith(f"{name}.") for name in names.split())
    )


def used_by(module):
    return set().union(*({name} | used_by(name) for name in IMPORTS[module] & FILES.keys()))


def test_imports_run_one_way_with_no_cycles():
    own = {module: names & FILES.keys() for module, names in IMPORTS.items()}
    assert set(TopologicalSorter(own).static_order()) == FILES.keys()
    assert [(a, b) for a, names in own.items() for b in names if layer_of(b) > layer_of(a)] == []


def test_the_solver_knows_nothing_of_the_dashboard():
    def users(library):
        return {
            m for m, names in IMPORTS.items() if m.startswith("solver") and any(n.startswith(library) for n in names)
        }

    assert users("streamlit") == {"solver.cli.launcher"}
    assert all(module.startswith("solver.reports.") for module in users("plotly"))


def test_pages_know_nothing_of_engines_and_the_certificate_shares_nothing_with_them():
    reached = used_by("solver.analysis.proof.certificate").union(*(IMPORTS[m] for m in FILES if m.startswith("pages")))
    assert [name for name in reached if name.startswith("solver.engines")] == []


def test_the_mill_company_never_waits_for_numba():
    script = "import sys, solver; solver.solve(solver.read_network('mill_company')); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True, cwd=ROOT).strip() == "False"


def test_help_waits_for_no_table_library():
    script = "import sys, solver.cli.commands; print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True, cwd=ROOT).strip() == "False"
