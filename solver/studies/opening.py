"""The study that a new visitor starts on: always a fresh copy, never someone else's edits."""

from functools import cache

from solver.bundle import samples
from solver.files.reading import read_network
from solver.model.network import Network
from solver.studies.study import Study

SAMPLE_NOTES = {
    "Mill company": "The paper's case study: S are stores, W are mills and D are customers.",
    "Fresh produce": "Real places, invented figures.",
}
_named_at_launch: list[Study] = []


def start_visitors_on(name: str, network: Network) -> None:
    _named_at_launch[:] = [Study.of(name, network)]


def first_study() -> Study:
    return _named_at_launch[0] if _named_at_launch else sample_study("mill_company")


def sample_title(name: str) -> str:
    return name.replace("_", " ").capitalize()


@cache
def sample_study(name: str) -> Study:
    return Study.of(sample_title(name), read_network(samples()[name]))
