"""What the driver asks of a problem, at each of the four stages on its way to an answer.

A ``Form`` is a problem as the user posed it. With its float amounts adjusted and its supplies made
to balance it is ``Balanced``, and has an exact optimum. In a backend's integers it is ``Rounded``,
and an algorithm can run on it. A ``Repair`` leads from the answer to that to the exact one.

A form never runs a loop of solves, chooses an algorithm, or looks at the clock.
"""

from abc import ABC, abstractmethod
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar

from mincostflow._engine.clock import Clock
from mincostflow._engine.options import Options
from mincostflow._engine.selection import Choice
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import Algorithm
from mincostflow.core.model.adjustment import Adjustment
from mincostflow.core.model.allowance import Allowance
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result, Status
from mincostflow.core.numbers.spelling import Exact
from mincostflow.core.problem import Size
from mincostflow.core.theory import certificate


class Claim(Protocol):
    """What all answers have in common. Each also has an ``adjustment`` and a ``tolerance``."""

    @property
    def status(self) -> Status: ...

    def but(self, **changes: Any) -> Self:
        """A copy with some fields changed."""


Answer = TypeVar("Answer", bound=Claim)
Optimum = TypeVar("Optimum")
Rough = TypeVar("Rough")


class Context(NamedTuple):
    """The circumstances of a call."""

    options: Options
    clock: Clock
    backend: Backend
    """The one that was named, or else the one that ``auto`` stands for."""


class Declined(Exception):
    """A form cannot settle this problem so, and it goes on a longer way. The message says why."""


class Repair(Generic[Optimum]):
    """The way from a rough answer to the exact one. This base class has nothing to repair."""

    def __init__(self, answer: Optimum) -> None:
        self.answer = answer
        """Exact once nothing is ``restricted`` any more."""

    def restricted(self) -> "Balanced[Any] | None":
        """The part of the problem that is still in doubt, or ``None`` if the answer is proved."""
        return None

    def take(self, optimum: Any) -> None:
        """Take in the exact optimum of that part, and find the edges that now contradict it."""
        raise NotImplementedError


class Rounded(ABC, Generic[Rough, Optimum]):
    """A problem in integers, which are exact if they can be."""

    kind: str
    """Which algorithms take it, as the registry says."""
    size: Size

    @abstractmethod
    def choices(self, context: Context) -> list[Choice]:
        """What ``auto`` tries on it, in order."""

    @abstractmethod
    def run(
        self, algorithm: Algorithm, backend: Backend, meter: Meter, options: Options
    ) -> Rough | None:
        """Put it in the backend's containers, and run the algorithm.

        If the meter stops the run, this is ``None`` unless there is something to show for it.
        """

    def sharpened(self, rough: Rough) -> "Rounded[Rough, Optimum] | None":
        """A better rounding of the whole problem, if this answer shows that one is needed."""
        return None

    @abstractmethod
    def repair(self, rough: Rough, context: Context) -> Repair[Optimum]:
        """The way on from what ``run`` gave."""


class Balanced(ABC, Generic[Optimum]):
    """A problem in exact numbers, with nothing left to adjust or to balance."""

    @abstractmethod
    def rounded(self, context: Context) -> Rounded[Any, Optimum]:
        """The problem in integers that the backend can hold."""


class Solver(Protocol):
    def __call__(self, form: "Form[Answer]", /) -> Answer:
        """The answer to a problem, by the whole way."""


class ExactSolver(Protocol):
    def __call__(self, problem: Balanced[Optimum], /) -> Optimum:
        """The exact optimum of a problem that needs neither tolerance nor balancing."""


class Form(ABC, Generic[Answer]):
    """What a problem looks like: an edge list, a matrix, points, or two terminals in a network."""

    kind: str
    """Which algorithms take it, as the registry says."""
    shows_steps = False
    """Whether an observer can be shown the steps of those algorithms in the user's terms."""
    has_one_run = False
    """Whether ``in_one_run`` is worth a try."""

    def kinds(self) -> list[str]:
        """Its ``kind``, and any other that it becomes for an algorithm that is asked for."""
        return [self.kind]

    def in_one_run(self, backend: Backend, meter: Meter) -> tuple[Answer, Choice]:
        """The exact answer from one run of the backend, which takes all the steps; and what ran.

        Raises ``Declined`` if that run leaves anything open, or is stopped. The meter is not
        ``in_charge``, so put it there around whatever may load code.
        """
        raise Declined("this form takes the steps")

    def reduced(self, solve: Solver) -> Answer | None:
        """The answer by way of plainer problems, or ``None`` if this one is plain already."""
        return None

    @abstractmethod
    def as_edge_list(self, solve: Solver) -> Answer:
        """The answer by way of an edge list, which every general algorithm takes."""

    @abstractmethod
    def allowance(self, tolerance: Exact | None) -> Allowance | None:
        """How far the amounts may be adjusted. ``None`` is a quick way to say not at all."""

    def balanced(self, adjustment: Adjustment, solve: ExactSolver) -> Answer:
        """The answer for the amounts with this adjustment, if an algorithm takes this form."""
        raise Declined("no algorithm takes this form")

    @abstractmethod
    def to_adjust(self, answer: Answer, allowance: Allowance) -> tuple[Allowance, Result] | None:
        """The answer on an edge list, in which to look for the effects of rounded amounts.

        An optimum needs only its edges in use. ``None`` says that there is no such effect.
        """

    @abstractmethod
    def stopped(self) -> Answer:
        """The answer of a call that was stopped with nothing to show."""

    @abstractmethod
    def certified(self, answer: Answer, solve: Solver) -> tuple[Instance, Result]:
        """The problem as a network, and the answer as a flow in it with its certificate."""

    def check(self, answer: Answer, network: Instance, result: Result) -> None:
        """Raise ``CertificateError`` unless the answer, ``certified`` so, proves its status."""
        certificate.check(network, result)
