"""The driver, which takes every form of problem through the same steps to its answer.

    _in_one_run      for a small problem or change, have the backend take all these steps in one run
    solve            reduce the problem, or make it an edge list if the algorithm needs that
    _tolerantly      adjust float amounts where their rounding shows
    _exactly         round to machine words, run, and repair the answer
    _run             choose the algorithm and the backend, and run them

Only the driver heeds the options, keeps the clock, records statistics and decides to verify.
"""

from collections.abc import Mapping
from functools import partial
from time import perf_counter
from typing import Any

from mincostflow._engine import selection, words
from mincostflow._engine.balanced_network import BalancedNetwork
from mincostflow._engine.clock import Clock
from mincostflow._engine.form import (
    Answer,
    Balanced,
    Context,
    Declined,
    Form,
    Optimum,
    Rough,
    Rounded,
)
from mincostflow._engine.options import DEFAULTS, Options
from mincostflow._engine.outcome import Outcome
from mincostflow._engine.race import race, relay
from mincostflow._engine.selection import Choice
from mincostflow._engine.statistics import Record, Statistics, of_one_run
from mincostflow._plugins.registry import NETWORK, implementation, require_takes
from mincostflow.adt import Backend
from mincostflow.adt.backend import capabilities_of
from mincostflow.adt.meter import Meter, Stopped, checkpoint
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.interface import Inapplicable, OutOfRange, Unsuited
from mincostflow.core.errors import InputError
from mincostflow.core.model.adjustment import UNADJUSTED, Adjustment
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result, Status
from mincostflow.core.reductions import tolerance

_NO_INVARIANTS = "none: the algorithm has no invariants, so only its answer was verified"


class Driver:
    """Serves one call. Its clock starts when it is made, so make it before the form."""

    __slots__ = ("_began", "_clock", "_context", "_options", "_statistics", "_why_declined")

    def __init__(self, options: Options = DEFAULTS, clock: Clock | None = None) -> None:
        self._options, self._clock, self._began = options, clock, perf_counter()

    def drive(self, form: Form[Answer]) -> Outcome[Answer]:
        """Solve the problem. The answer is verified if the options ask for it, or run a plug-in."""
        options, outcome = self._options, None
        if form.has_one_run and (options is DEFAULTS or options.allows_one_run):
            outcome = self._in_one_run(form)
        if outcome is None:
            outcome = self._ready()._step_by_step(form)
        if options is not DEFAULTS:
            if options.tolerance is not None:
                outcome.answer = outcome.answer.but(tolerance=options.tolerance)
            if options.check or options.runs_a_plugin:
                outcome.verify()
        return outcome

    def _in_one_run(self, form: Form[Answer]) -> Outcome[Answer] | None:
        """A small problem or change has no time for the steps, each of which outlasts its solve."""
        options = self._options
        if options is DEFAULTS or (options.time_limit is None and options.progress is None):
            meter = Meter()
            meter.is_attended = False
        else:
            self._clock = Clock(options.time_limit, options.progress, True, self._began)
            meter = self._clock.meter()
        backend = selection.native() if options.backend is None else options.backend
        try:
            answer, choice = form.in_one_run(backend, meter)
        except (Declined, Stopped):
            return None
        stats = partial(_stats_of_one_run, choice, backend, perf_counter() - self._began, meter)
        return Outcome(form, answer, stats, options.backend, solve_again)

    def _ready(self) -> "Driver":
        """The driver with all that the steps need."""
        options, clock = self._options, self._clock
        if clock is None:
            # What ``auto`` chooses ends soon on a small problem. Of anything else we cannot know.
            may_take_long = options is not DEFAULTS and (
                options.algorithm is not None or bool(options.to_heed) or options.runs_a_plugin
            )
            clock = Clock(options.time_limit, options.progress, may_take_long, self._began)
        self._context = Context(options, clock, selection.backend_for(options))
        self._statistics, self._why_declined = Statistics(), ""
        return self

    def _step_by_step(self, form: Form[Answer]) -> Outcome[Answer]:
        options, clock, _ = self._context
        if options.algorithm is not None:
            require_takes(options.algorithm, form.kinds())
        try:
            if clock.is_watched:
                # Long work between the runs of algorithms ticks this meter at its checkpoints.
                with clock.meter().in_charge():
                    answer = self.solve(form)
            else:
                answer = self.solve(form)
        except Stopped:
            answer = form.stopped()
        self._close_statistics(form, answer.status)
        return Outcome(form, answer, self._statistics.as_dict, options.backend, solve_again)

    def solve(self, form: Form[Answer]) -> Answer:
        """The answer, with no statistics closed and nothing verified. It may raise ``Stopped``."""
        answer = form.reduced(self.solve)
        if answer is not None:
            return answer
        if form.kind == NETWORK or self._keeps(form):
            try:
                return self._tolerantly(form)
            except Declined as why:
                self._why_declined = f"{why}, so it was solved as an edge list: "
        return form.as_edge_list(self.solve)

    def _keeps(self, form: Form[Any]) -> bool:
        """Whether the options allow an algorithm that takes this form as it is."""
        options = self._context.options
        if options is DEFAULTS:
            return True
        if selection.required(options, form.kind) is None:
            if selection.required(options, NETWORK) is not None:
                return False
        elif options.algorithm and implementation(options.algorithm, NETWORK) is None:
            return True
        return options.observer is None or form.shows_steps

    def _tolerantly(self, form: Form[Answer]) -> Answer:
        """Solve so that rounding in float amounts does not change the answer.

        It shows in three ways: the totals differ, a cut is blocked by a round-off flow, or such a
        flow crosses a prohibitive edge. A problem that shows none is left as it is.
        """
        allowance = form.allowance(self._context.options.tolerance)
        if not allowance:
            return form.balanced(UNADJUSTED, self._exactly)

        def attempt(adjustment: Adjustment) -> Answer:
            return form.balanced(adjustment, self._exactly).but(adjustment=adjustment)

        answer = attempt(tolerance.balancing(allowance))
        if answer.status == Status.INFEASIBLE and (blocked := form.to_adjust(answer, allowance)):
            least = tolerance.unblocking(*blocked, self._auxiliary)
            if least.cut is not None:
                return answer.but(cut=least.cut, adjustment=UNADJUSTED)
            if least.adjustment:
                answer = attempt(least.adjustment)
        if answer.status == Status.OPTIMAL and (used := form.to_adjust(answer, allowance)):
            better = tolerance.without_round_off(*used, self._auxiliary)
            if better:
                # The old potentials would do, but hold the prohibitive cost and drown in floats.
                return attempt(better)
        return answer

    def _auxiliary(self, network: Instance) -> Result:
        """The optimum of a network that finds an adjustment."""
        return self._aside()._finished(BalancedNetwork(network))

    def _exactly(self, problem: Balanced[Optimum]) -> Optimum:
        """Solve a rounded problem, and then exactly the parts that its answer leaves in doubt."""
        context = self._context
        rounded = problem.rounded(context)
        rough = self._run(rounded)
        while (sharper := rounded.sharpened(rough)) is not None:
            rounded, rough = sharper, self._run(sharper)
        repair = rounded.repair(rough, context)
        while (part := repair.restricted()) is not None:
            checkpoint()
            mender = self._aside()
            self._statistics.repairs.append(mender._statistics)
            repair.take(mender._finished(part))
        return repair.answer

    def _finished(self, problem: Balanced[Optimum]) -> Optimum:
        """Like ``_exactly``, where the flow of a stopped run is of no use."""
        optimum = self._exactly(problem)
        if isinstance(optimum, Result) and optimum.status == Status.STOPPED:
            raise Stopped
        return optimum

    def _aside(self) -> "Driver":
        """A driver for a problem of our own making: on this clock, but unseen and uncounted."""
        options, clock, backend = self._context
        # Such problems tend to have long numbers, on which machine words alone would give way.
        is_narrow = backend.largest is not None and capabilities_of(backend).widest is None
        quiet = Options(
            backend=None if is_narrow else options.backend,
            threads=options.threads,
            tuning=options.tuning,
        )
        return Driver(quiet, clock)._ready()

    def _run(self, problem: Rounded[Rough, Any]) -> Rough:
        """The answer of the first algorithm whose numbers fit, and that does not give up."""
        options, _, backend = context = self._context
        required = None if options is DEFAULTS else selection.required(options, problem.kind)
        last_resort = required or selection.most_frugal(problem.kind)
        for choices in [[required]] if required else [problem.choices(context), [last_resort]]:
            usable = [c for c in choices if words.fits_wide(problem.size, c.algorithm, backend)]
            try:
                if usable:
                    return self._first_to_finish(problem, usable, backend)
            except OutOfRange:
                pass
        reason = f"the numbers outgrow the words of {backend.name}, so dict took over"
        return self._first_to_finish(
            problem, [last_resort._replace(reason=reason)], words.big_integers()
        )

    def _first_to_finish(
        self, problem: Rounded[Rough, Any], choices: list[Choice], backend: Backend
    ) -> Rough:
        """Run the trials in turn until one does not give up, and else the one or two after them."""
        options, clock, _ = self._context
        choice, *others = choices
        attempt = partial(_attempt, problem, backend, options)
        contest = None if choice.is_trial else selection.contest(choices, problem.size, options)
        try:
            if contest is None:
                meter = clock.meter()
                if choice.work_limit is not None:
                    meter.stop(after=choice.work_limit)
                rough = attempt(choice.algorithm, meter)
                if rough is None and not meter.cancelled:
                    raise Unsuited
            else:
                favourite, rival = (partial(attempt, each.algorithm) for each in choices)
                lead = selection.head_start(problem.size, choice.algorithm)
                compete = race if contest == "race" else relay
                place, rough, meter = compete(favourite, rival, lead, clock)
                if place:
                    reason = f"it beat {choice.algorithm.name} in a {contest}, by counted work"
                    choice = others[0]._replace(reason=reason)
        except Unsuited as error:
            if isinstance(error, Inapplicable) and not choice.is_trial:
                message = f"{choice.algorithm.name} cannot solve this problem: {error}"
                raise InputError(f"{message}; use another algorithm, or auto") from None
            gave_up = selection.most_frugal(problem.kind, f"{choice.algorithm.name} gave up")
            return self._first_to_finish(problem, others or [gave_up], backend)
        self._record(choice, backend, meter)
        if rough is None:
            raise Stopped
        found: Rough = rough
        return found

    def _record(self, choice: Choice, backend: Backend, meter: Meter) -> None:
        algorithm, reason = choice.algorithm, self._why_declined + choice.reason
        self._statistics.runs.append(
            Record(algorithm.name, backend.name, reason, meter, algorithm.counts)
        )
        if self._context.options.check:
            checked = "checked" if algorithm.invariants else _NO_INVARIANTS
            self._statistics.notes["invariants"] = checked

    def _close_statistics(self, form: Form[Any], status: Status) -> None:
        options, clock, backend = self._context
        if not self._statistics.runs:
            why = "time ran out" if status == Status.STOPPED else "the total supply settles it"
            idle = (
                selection.required(options, form.kind)
                or selection.required(options, NETWORK)
                or selection.most_frugal(form.kind)
            )
            self._why_declined = ""
            self._record(idle._replace(reason=f"{why}, so no algorithm ran"), backend, Meter())
        self._statistics.seconds = clock.seconds
        if clock.has_interpreted:
            self._statistics.notes["interpreted"] = True


def solve_again(backend: Backend | None, form: Form[Answer]) -> Answer:
    """Solve a problem that an outcome needs later, on the backend that its call named."""
    return Driver(Options(backend=backend))._ready().solve(form)


def _stats_of_one_run(
    choice: Choice, backend: Backend, elapsed: float, meter: Meter
) -> Mapping[str, Any]:
    seconds = elapsed - meter.compile_seconds
    return of_one_run(choice.algorithm, choice.reason, backend.name, seconds, meter)


def _attempt(
    problem: Rounded[Any, Any],
    backend: Backend,
    options: Options,
    algorithm: Algorithm,
    meter: Meter,
) -> Any:
    with meter.in_charge():
        return problem.run(algorithm, backend, meter, options)
