import time

import pytest

from aigsynth.errors import InternalError
from aigsynth.model import work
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
