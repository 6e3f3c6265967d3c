"""What an invariant is, and the listener that asserts some."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeVar

from mincostflow.adt import Event
from mincostflow.core.errors import InvariantError

Witnesses = Iterator[str]
"""The places where an invariant fails, in words. It holds if there are none."""

Check = TypeVar("Check", bound=Callable[[Any], Witnesses])


class Invariant(NamedTuple):
    """``witnesses`` is asked after each of ``events``, or after every step if there are none."""

    name: str
    events: tuple[Event, ...]
    witnesses: Callable[[Any], Witnesses]


class Invariants(list[Invariant]):
    """A list of invariants, which a decorator adds to."""

    def named(self, name: str, *events: Event) -> Callable[[Check], Check]:
        def register(witnesses: Check) -> Check:
            self.append(Invariant(name, events, witnesses))
            return witnesses

        return register


class Record(Protocol):
    """What invariants read. It copies from each state, whose containers go on changing."""

    def note(self, event: Event, state: Any) -> bool:
        """Take in a step. False means that there is nothing to check."""


@dataclass(frozen=True)
class Checker:
    """A listener that raises ``InvariantError`` at the first witness."""

    record: Record
    invariants: Sequence[Invariant]

    def __call__(self, event: Event, state: Any) -> None:
        if not self.record.note(event, state):
            return
        for name, events, witnesses in self.invariants:
            if event in events or not events:
                for witness in witnesses(self.record):
                    claim = witnesses.__name__.replace("_", " ")
                    moment = event.name.lower().replace("_", "-")
                    raise InvariantError(f"{name} ({claim}) fails at {moment}: {witness}")
