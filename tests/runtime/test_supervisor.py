"""The supervisor runs any callable, and errors come back from it as values."""

import time

import pytest

from aigsynth.errors import DepthLimitError, InputError
from aigsynth.runtime.messages import Task, pickled
from aigsynth.runtime.supervisor import Supervisor


def count_down(start, channel):
    channel.enter("counting")
    channel.tell({"start": start})
    for number in range(start, 0, -1):
        channel.offer((number,), f"{number} left")


def fail(error, channel):
    raise error


@pytest.fixture
def run(forking):
    return lambda *call: Supervisor(Task(pickled(*call)), time.monotonic(), lambda outcome: None).run()


def test_the_first_and_the_best_offer_and_the_facts_come_back(run):
    outcome = run(count_down, 3)
    assert (outcome.first.value, outcome.best.value) == ("3 left", "1 left")
    assert outcome.fact(dict) == {"start": 3} and "counting" in outcome.timeline.phases


def test_an_error_keeps_its_type_and_its_fields(run):
    with pytest.raises(InputError) as raised:
        run(fail, InputError("no such port", "a.blif", 7))
    assert (raised.value.cause, raised.value.file, raised.value.line) == ("no such port", "a.blif", 7)
    (fault,) = run(fail, DepthLimitError("too deep", 9, needs_time=True)).faults
    assert (type(fault), fault.depth, fault.needs_time) == (DepthLimitError, 9, True)
