import doctest
import re
import shlex

import pytest

from solver.bundle import ROOT
from solver.cli.commands import main

PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
COMMANDS = re.findall(r"^\$ freightfront (.*)\n((?:[^$`].*\n)*)", "".join(PAGES.values()), re.MULTILINE)


def test_the_python_examples():
    result = doctest.testfile(str(ROOT / "docs" / "interface.md"), module_relative=False, encoding="utf-8")
    assert (result.failed, result.attempted > 5) == (0, True)


@pytest.mark.parametrize(("command", "shown"), COMMANDS, ids=[command for command, _ in COMMANDS])
def test_the_command_line_examples(command, shown, capsys):
    assert main(shlex.split(command)) == 0
    assert doctest.OutputChecker().check_output(shown, capsys.readouterr().out, doctest.ELLIPSIS)


def test_every_link_leads_somewhere():
    links = [(page, *link) for page, text in PAGES.items() for link in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text)]
    assert len(links) > 10
    for page, file, anchor in links:
        target = page.parent / file
        assert target.exists(), (page.name, file)
        headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], anchor
