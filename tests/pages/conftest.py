import pytest

from tests.pages.screen import Screen


@pytest.fixture
def app():
    screen = Screen()
    screen.sees("Plan 2 of 4: cost 103,412, deterioration 21,807.")
    return screen
