"""Tabu search on one window of time after another, so that a move costs the same however large the shop is.

The operations of a window make a small shop. Those before it give them heads, and those after it tails, so
the small shop's value is the longest path through the window. Each operation keeps its machine.
"""

import numpy as np

from heuristics.local.disjunctive_graph import Orders, adopt, write_schedule
from heuristics.local.tabu import Tabu, search_tabu
from instances.compiled.job_arrays import INFINITY, NONE, order_of
from instances.compiled.ledger import Ledger
from instances.compiled.network import Network
from instances.compiled.shop import ModeTable, SetupTable, Shop
from instances.compiled.vector import Ints, ints

SMALLEST, LARGEST = 1000, 3000
"""Operations in a window. Each sweep through the shop draws a size."""
MOVES = 3000
"""A window gets the work of about so many."""
WORK_FOR_EACH = 100
"""What it takes to cut out a window and put it back, for each operation of the whole shop."""


class Windows:
    def __init__(self, shop: Shop, schedule: Ints, seed: int) -> None:
        """For a shop with no deadlines, whose jobs are not open."""
        self.shop, self.orders, self.random = shop, Orders(shop, schedule), np.random.default_rng(seed)
        self.ledger, self.schedule, self.value = Ledger(len(schedule)), schedule.copy(), 0
        self.first = self.size = 0
        self.search: Tabu | None = None
        self.inside, self.zone = ints(0), ints(len(shop.duration))
        """For each operation: 0 before the window, 1 inside it and 2 after it."""
        self.take(schedule)

    def advance(self) -> None:
        ledger = self.ledger
        if not self.search:
            self.catch_up()
        while ledger.work < ledger.work_limit and ledger.lower < ledger.upper:
            search = self.search = self.search or self.next_window()
            own, work, enough = search.ledger, search.ledger.work, MOVES * 4 * len(self.inside)
            own.work_limit = min(enough, work + ledger.work_limit - ledger.work)
            search_tabu(search)
            ledger.work += own.work - work
            if own.work >= enough or own.lower >= own.upper:
                self.put_back(own.start)

    def catch_up(self) -> None:
        if self.ledger.upper < self.value:
            self.take(self.ledger.start)

    def take(self, key: Ints) -> None:
        adopt(self.orders, key)
        self.value = write_schedule(self.orders, self.schedule)
        self.ledger.work += WORK_FOR_EACH * len(self.shop.duration)
        if self.value < self.ledger.upper:
            self.ledger.upper, self.ledger.start[:] = self.value, self.schedule

    def next_window(self) -> Tabu:
        """It overlaps the last by half. Time is taken midway between the earliest and the latest start.

        The first sweep begins anywhere, so that searches on several threads work on different parts.
        """
        head, tail = self.orders.head[:, :-1]
        self.first += self.size // 2
        if not self.size or self.first + self.size // 2 >= len(head):
            is_first, self.size = not self.size, int(self.random.integers(SMALLEST, LARGEST))
            self.size = min(self.size, len(head) // 2 + 2)
            self.first = int(self.random.integers(len(head) if is_first else self.size // 2)) - self.size // 2
        order = self.shop.order[order_of((head - tail)[self.shop.order])]
        before, self.inside, after = np.split(order, (max(0, self.first), self.first + self.size))
        self.zone[before], self.zone[self.inside], self.zone[after] = 0, 1, 2
        search = Tabu(
            self.cut_out(self.inside), np.arange(len(self.inside)), int(self.random.integers(2**31))
        )
        search.ledger.upper = INFINITY - 1
        return search

    def cut_out(self, inside: Ints) -> Shop:
        shop, orders, size = self.shop, self.orders, len(inside)
        number = np.full(len(orders.duration), NONE)
        number[inside] = np.arange(size)
        machine, duration = shop.modes.machine[orders.mode[inside]], orders.duration[inside]
        head = shop.head[:, inside]
        for side, time in enumerate(head):
            in_job, on_machine, free = ints(size), ints(size), ints(shop.modes.machines)
            for reached, chains in ((in_job, orders.jobs), (on_machine, orders.machines)):
                before = chains.before[side, inside]
                reached += (orders.head[side, before] + chains.lead[side, inside]) * (number[before] == NONE)
            np.maximum.at(free, machine, on_machine)
            np.maximum(time, np.maximum(in_job, free[machine] * (duration > 0)), out=time)
        before = number[orders.jobs.before[0, inside]]
        arcs = np.column_stack((before, np.arange(size)))[before != NONE]
        network = Network.of_tasks((head[0].copy(), duration, head[1].copy()), (ints(size, 0), ints(0)), arcs)
        setups = SetupTable(
            shop.setups.family[inside], shop.setups.table, shop.setups.time, shop.setups.initial
        )
        times = shop.deadline[inside], shop.wait[inside] * (before != NONE)
        return Shop(
            network, ModeTable(size, np.arange(size), machine, duration), setups, times, shop.open_job[inside]
        )

    def put_back(self, start: Ints) -> None:
        """Into the best schedule, which another search may meanwhile have changed elsewhere. Because of that
        and of set-ups, the whole may become worse, and then the window is dropped."""
        self.catch_up()
        before, value, key = self.schedule.copy(), self.value, self.schedule.copy()
        key[self.inside] = start
        key[: len(self.zone)] += self.zone * (int(key.max()) + 1)
        self.search = None
        self.take(key)
        if self.value > value:
            self.take(before)
