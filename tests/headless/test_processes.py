"""Sharing jobs with other processes."""

import os
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pytest

from xlsolv.hosts.headless.whatif.processes import shared

COUNT = 600


@dataclass
class Squares:
    """This process is slow until a helper has left its `mark`, so that one always takes part."""

    mark: Path
    parent: int
    fate: str = ""

    def run(self, index):
        if os.getpid() == self.parent:
            time.sleep(0 if self.mark.exists() else 0.1)
        else:
            self.mark.touch()
            if self.fate == "dies":
                os._exit(1)
            if self.fate == "raises":
                raise ZeroDivisionError
        return index * index, os.getpid()


def die_on_loading(mark):
    mark.touch()
    os._exit(1)


def run_shared(tmp_path, fate="", helpers=1, load=None):
    own = partial(Squares, tmp_path / "mark", os.getpid(), fate)
    squares, processes = zip(*shared(own(), load or own, range(5, COUNT), helpers, 3), strict=True)
    assert (tmp_path / "mark").exists()
    assert list(squares) == [index * index for index in range(5, COUNT)]
    return set(processes) - {os.getpid()}


@pytest.mark.parametrize("helpers", [1, 3])
def test_results_come_in_order_whoever_ran_them(tmp_path, helpers):
    assert 1 <= len(run_shared(tmp_path, helpers=helpers)) <= helpers


def test_the_jobs_of_a_helper_that_dies_are_run_here(tmp_path):
    assert not run_shared(tmp_path, "dies")


def test_a_helper_that_dies_as_it_starts_is_not_missed(tmp_path):
    assert not run_shared(tmp_path, load=partial(die_on_loading, tmp_path / "mark"))


def test_a_fault_in_a_helper_is_raised_here(tmp_path):
    with pytest.raises(ZeroDivisionError):
        run_shared(tmp_path, "raises")
