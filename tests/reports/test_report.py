import re

from solver import solve
from solver.analysis.choice import Choice
from solver.reports.comparing import compare
from solver.reports.report import WhatIfs, decision_report
from tests.networks import mill


def test_a_plan_number_that_the_data_no_longer_has_is_not_claimed():
    choice, frontiers = Choice("point", "4"), {"Baseline": solve(mill()), "Closed": solve(mill(W3=0))}
    what_ifs = WhatIfs("Closed", compare(frontiers, {n: choice.plan(f) for n, f in frontiers.items()}), {"Closed": []})
    report = decision_report("Mills", choice, frontiers["Closed"], choice.plan(frontiers["Closed"]), what_ifs)
    words = re.sub(r"(?s)<script.*?</script>", "", report)
    assert ("Plan 2 of 2" in words, "Chosen as the last plan" in words, "plan 4" in words) == (True, True, False)
