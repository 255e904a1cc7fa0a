"""The study that a new visitor starts on: always a fresh copy, never someone else's edits."""

from functools import cache

from solver.bundle import samples
from solver.files.reading import read_network
from solver.model.network import Network
from solver.studies.study import Study

SAMPLE_NOTES = {
    "Mill company": "The paper's case study: S are stores, W are mills and D are customers.",
    "Fresh produce": "Real places, invented figures.",
    "Candidate hubs": "Which hubs to keep. Real places, invented figures.",
}
_LAUNCHED = "start"  # the files named at launch stand in as a sample
_named_at_launch: list[Study] = []


def start_visitors_on(name: str, network: Network) -> None:
    _named_at_launch[:] = [Study.of(name, network)]


def first_sample() -> str:
    return _LAUNCHED if _named_at_launch else "mill_company"


def is_sample(name: str) -> bool:
    return name == first_sample() or name in samples()


def sample_title(name: str) -> str:
    return name.replace("_", " ").capitalize()


def sample_study(name: str) -> Study:
    return _named_at_launch[0] if name == _LAUNCHED else _bundled(name)


@cache
def _bundled(name: str) -> Study:
    return Study.of(sample_title(name), read_network(samples()[name]))
