import time
from types import SimpleNamespace

import pytest

from aigsynth.errors import InternalError
from aigsynth.logic import work
from aigsynth.runtime import throttle
from aigsynth.runtime.throttle import Throttle


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr(throttle, "_SHORTEST_WAIT", 600)


@pytest.mark.parametrize(("seconds_left", "wanted"), [(3600, [0, 4]), (0.1, [0, 1, 2, 3, 4])])
def test_a_burst_gives_its_ends_unless_the_deadline_is_near(patient, seconds_left, wanted):
    seen = []
    with Throttle(seen.append, time.monotonic() + seconds_left) as items:
        for item in range(5):
            items.put(item)
    assert seen == wanted


def test_a_waiting_item_goes_during_a_silence_and_costs_no_ticks(monkeypatch):
    monkeypatch.setattr(throttle, "_SHORTEST_WAIT", 0.05)
    seen, ticks, end = [], work.now(), time.monotonic() + 60
    with Throttle(lambda item: (seen.append(item), work.spend(1000)), None) as items:
        items.put(1)
        items.put(2)
        while len(seen) < 2 and time.monotonic() < end:
            time.sleep(0.01)
        assert (seen, work.now()) == ([1, 2], ticks)


@pytest.mark.parametrize(("error", "wanted"), [(MemoryError, [1, 2]), (InternalError, [1])])
def test_a_waiting_item_outlives_any_fault_but_a_refutation(patient, error, wanted):
    seen = []
    with pytest.raises(error), Throttle(seen.append, None) as items:
        items.put(1)
        items.put(2)
        raise error
    assert seen == wanted


def test_an_item_that_was_slow_to_find_goes_at_once_but_a_slow_hand_over_does_not_count(patient, monkeypatch):
    clock, seen = [0.0], []
    monkeypatch.setattr(throttle, "time", SimpleNamespace(monotonic=lambda: clock[0]))

    def hand_over(item):
        seen.append(item)
        clock[0] += 10

    with Throttle(hand_over, None) as items:
        for item, seconds in enumerate([0, 0, 10, 0, 0]):
            clock[0] += seconds
            items.put(item)
    assert seen == [0, 2, 4]
