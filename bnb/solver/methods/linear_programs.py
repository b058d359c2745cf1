"""A linear bound as a method. It tests one target at a time, first the one that would close the gap."""

from collections.abc import Callable
from typing import Generic, TypeVar

from bnb.solver.method import Method
from bounds.linear.patterns import Patterns
from bounds.linear.routes import Routes
from instances.compiled.ledger import Ledger

Program = TypeVar("Program", Patterns, Routes)

SETUP_WORK = 60_000
"""What building a program in Python counts as, since no jitted code counts it."""


class Programs(Generic[Program]):
    def __init__(
        self, make: Callable[[int], Program], solve: Callable[[Program, int], bool], size: int
    ) -> None:
        self.make: Callable[[int], Program] = make
        self.solve: Callable[[Program, int], bool] = solve
        self.ledger = Ledger(size)
        self.program: Program | None = None
        self.target = 0
        self.passed: dict[int, Program] = {}
        """The solved programs of targets that they could not refute."""

    def method(self, name: str) -> Method:
        return Method(name, Programs.advance, self, self.ledger, code=(self.solve,))

    def advance(self) -> None:
        ledger = self.ledger
        while ledger.work < ledger.work_limit and ledger.lower < ledger.upper:
            if self.program is None or not ledger.lower <= self.target < ledger.upper:
                self.passed = {target: each for target, each in self.passed.items() if target >= ledger.lower}
                if (target := self.next_target()) is None:
                    ledger.waits_for = ledger.upper
                    return
                self.program, self.target = self.make(target), target
                ledger.work += SETUP_WORK
            program = self.program
            is_solved = self.solve(program, ledger.work_limit - ledger.work)
            ledger.work += program.simplex.work
            if is_solved:
                self.program = None
                if program.simplex.refutes(program.need, program.limit):
                    ledger.lower = self.target + 1
                else:
                    self.passed = self.passed | {self.target: program}

    def nearest(self, target: int) -> Program | None:
        """The solved program with the least target that is not under this one."""
        passed = self.passed
        return passed[min(found)] if (found := [each for each in passed if each >= target]) else None

    def next_target(self) -> int | None:
        lower, upper = self.ledger.lower, self.ledger.upper
        if upper - 1 not in self.passed:
            return upper - 1
        least_passed = min(self.passed)
        return (lower + least_passed) // 2 if lower < least_passed else None
