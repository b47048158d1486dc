"""A program written against a release keeps working: the build may add to released.txt, and never take from it."""

from pathlib import Path

from tests.support import interface


def test_everything_released_is_still_there():
    released = Path(__file__).with_name("released.txt").read_text().splitlines()
    kinds = {"element", "property", "choice", "signal", "field", "flag", "json", "csv", "symbol", "header"}
    assert kinds <= {line.split()[0] for line in released}
    assert sorted(set(released) - set(interface.listing())) == []
