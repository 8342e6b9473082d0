"""Walks over any directed graph, such as the nets of a file or the modules of a design. None recurses."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

K = TypeVar("K", bound=Hashable)


class CycleError(Exception):
    """`args` are the keys on the cycle, each one needing the next."""


def in_order(needs: Mapping[K, Sequence[K]]) -> Iterator[K]:
    """A topological order that keeps the given order where it can. Raises CycleError if there is none."""
    done: set[K] = set()
    for root in needs:
        if root in done:
            continue
        path, stack = {root: None}, [iter(needs[root])]
        while stack:
            for key in stack[-1]:
                if key not in done and key in needs:
                    if key in path:
                        keys = list(path)
                        raise CycleError(*keys[keys.index(key) :])
                    path[key] = None
                    stack.append(iter(needs[key]))
                    break
            else:
                stack.pop()
                key, _ = path.popitem()
                done.add(key)
                yield key


def reach(start: Iterable[K], neighbours: Callable[[K], Iterable[K]]) -> set[K]:
    """The keys of `start`, and all that any number of steps to `neighbours` lead to."""
    seen = set(start)
    stack = list(seen)
    while stack:
        fresh = set(neighbours(stack.pop())) - seen
        seen |= fresh
        stack += fresh
    return seen


def behind_cycles(needs: Mapping[K, Iterable[K]]) -> set[K]:
    """The keys that are on a cycle, or need one that is."""
    waiting = {key: {other for other in others if other in needs} for key, others in needs.items()}
    users: dict[K, list[K]] = {key: [] for key in needs}
    for key, others in waiting.items():
        for other in others:
            users[other].append(key)
    ready = [key for key, others in waiting.items() if not others]
    for key in ready:
        for user in users[key]:
            waiting[user].remove(key)
            if not waiting[user]:
                ready.append(user)
    return set(needs).difference(ready)
