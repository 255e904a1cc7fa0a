import threading

import pytest

from solver.studies.jobs import CancelledError, Jobs, UnexpectedError


def test_a_newer_edit_stops_the_work_on_an_older_one():
    stopped = threading.Event()

    def endless(progress):
        try:
            while not stopped.wait(0.001):
                progress("working", 0.5)
        finally:
            stopped.set()

    jobs = Jobs()
    old, new = jobs.start("old", endless), jobs.start("new", lambda progress: 42)
    jobs.keep_only(lambda key: key == "new")
    assert stopped.wait(30)
    assert new.wait(30)
    assert jobs.start("new", endless).result() == 42
    with pytest.raises(CancelledError):
        old.result()


def test_only_a_few_unused_results_are_kept():
    jobs = Jobs()
    for number in range(30):
        assert jobs.start(number, lambda progress: None).wait(30)
        jobs.keep_only(number.__eq__)
    assert [number for number in range(30) if jobs.find(number)] == [26, 27, 28, 29]


def test_an_unexpected_error_is_told_and_can_be_tried_again():
    jobs = Jobs()
    failed = jobs.start("key", lambda progress: 1 // 0)
    assert failed.wait(30)
    with pytest.raises(UnexpectedError, match="ZeroDivisionError"):
        failed.result()
    failed.discard()
    assert (again := jobs.start("key", lambda progress: 42)).wait(30)
    assert again.result() == 42
