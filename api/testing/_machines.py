"""A hypothesis state machine for each locale, and the trimming of what it finds.

Each rule is a burst of calls from one seed. With a draw for every argument, hypothesis seldom gets
more than ten keys into a container, too few to rebalance a tree. It cannot shrink a seed, so the
calls themselves are trimmed here.
"""

import itertools
import random
from collections.abc import Iterator
from typing import Any

import hypothesis
from hypothesis import stateful
from hypothesis import strategies as st

from mincostflow.adt.laws import KEYS, Law
from mincostflow.core.errors import BackendError
from mincostflow.testing._arguments import admissible, drawn, is_pointwise, simpler
from mincostflow.testing._failures import ConformanceError, Hang
from mincostflow.testing._trial import Breach, Call, Subject, Trial

_STEPS = 20

_REPLAYS_WHEN_LARGE = 60
_LINES_SHOWN = 30


def run_machine(subject: Subject, examples: int, seed: int) -> None:
    """Raise ``ConformanceError`` if some sequence of calls breaks a law."""

    def begin(machine: Any) -> None:
        stateful.RuleBasedStateMachine.__init__(machine)
        machine.trial = Trial(subject)

    rules = {f"law_{law.operation}": _rule(law, subject) for law in subject.locale.laws}
    machine = type("Laws", (stateful.RuleBasedStateMachine,), {"__init__": begin, **rules})
    settings = hypothesis.settings(
        max_examples=examples,
        stateful_step_count=_STEPS,
        deadline=None,
        database=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    try:
        # No counterexample is plainer than one call on a new container, so those come first.
        for law in filter(is_pointwise, subject.locale.laws):
            Trial(subject).apply(Call(law, (0,) * len(law.arguments)))
        stateful.run_state_machine_as_test(hypothesis.seed(seed)(machine), settings=settings)
    except Breach as found:
        breach = _trimmed(subject, found)
    else:
        return
    raise ConformanceError(_report(subject, breach)) from breach.__cause__


def run_large(subject: Subject, seed: int) -> None:
    """Try each update on a container that is more than half full, and then every question."""
    dice, laws = random.Random(seed), subject.locale.laws
    try:
        trial = Trial(subject)
        for update in (law for law in laws if law.updates):
            if update is not laws[0] and len(trial.model) < subject.size // 3:
                _burst(trial, subject, laws[0], dice, subject.size)
            _burst(
                trial,
                subject,
                update,
                dice,
                subject.size if update is laws[0] else subject.size // 4,
            )
            trial.look()
            for question in (law for law in laws if not law.updates):
                _burst(trial, subject, question, dice, 3)
    except Breach as found:
        breach = _trimmed(subject, found)
        raise ConformanceError(_report(subject, breach)) from breach.__cause__


def _burst(trial: Trial, subject: Subject, law: Law, dice: random.Random, calls: int) -> None:
    for _ in range(calls if is_pointwise(law) else min(calls, 2)):
        largest, size = subject.backend.largest, subject.size
        arguments = tuple(drawn(kind, dice, largest, size) for kind in law.arguments)
        allowed = admissible(law, trial.model, arguments, size)
        if allowed is None:
            break
        before = trial.model
        trial.apply(Call(law, allowed))
        if not arguments and trial.model == before:
            break


def _rule(law: Law, subject: Subject) -> Any:
    def burst(machine: Any, seed: int) -> None:
        dice = random.Random(seed)
        _burst(machine.trial, subject, law, dice, dice.randint(1, KEYS if law.updates else 3))

    burst.__name__ = f"law_{law.operation}"
    return stateful.rule(seed=st.integers(0, 2**64))(burst)


def _trimmed(subject: Subject, breach: Breach) -> Breach:
    """A breach from which no call can be dropped, and none of whose arguments can be simpler.

    A large container may need hundreds of calls to fail, so there the trimming ends early.
    """
    allowance = iter(range(_REPLAYS_WHEN_LARGE)) if subject.size > KEYS else itertools.count()
    # Each repetition of an endless loop, or of a failed compilation, would take seconds.
    while not isinstance(breach.__cause__, Hang | BackendError):
        tries = zip(_reductions(breach.calls, subject.size), allowance, strict=False)
        replays = (_replay(subject, calls) for calls, _ in tries)
        # A breach without calls comes from what an earlier trial left in a shared container.
        smaller = next((b for b in replays if b and b.calls), None)
        if smaller is None:
            break
        breach = smaller
    return breach


def _reductions(calls: list[Call], size: int) -> Iterator[list[Call]]:
    width = len(calls) // 2
    while width:
        for start in range(0, len(calls), width):
            yield calls[:start] + calls[start + width :]
        width //= 2
    for place, (law, arguments) in enumerate(calls):
        for index, kind in enumerate(law.arguments):
            for other in simpler(kind, arguments[index], size):
                changed = Call(law, (*arguments[:index], other, *arguments[index + 1 :]))
                yield [*calls[:place], changed, *calls[place + 1 :]]


def _replay(subject: Subject, calls: list[Call]) -> Breach | None:
    try:
        trial = Trial(subject)
        for call in calls:
            trial.apply(call)
        trial.look()
    except Breach as breach:
        return breach
    return None


def _report(subject: Subject, breach: Breach) -> str:
    name, where = subject.locale.name, " in compiled code" if subject.compiled else ""
    calls: list[Any] = [*breach.calls, *filter(None, [breach.probe])]
    if len(calls) > _LINES_SHOWN and subject.size > KEYS:
        calls[3:-3] = [f"... and {len(calls) - 6} more calls ..."]
    lines = [f"x = a new {name} for {subject.size} keys", *calls]
    return (
        f"the {name} of backend {subject.backend.name!r} breaks a law{where}:\n"
        + "".join(f"    {line}\n" for line in lines)
        + f"The last line {breach}"
    )
