"""Whatever a certificate says, the checker accepts no bound above the optimum, and no step that is false."""

import contextlib
import random
import re
from fractions import Fraction

import attrs
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import bnb
from bnb.certificates import bnb_check
from instances.model.editing import with_capacity
from tests.bnb.certificates.covered import SEARCHED, certify, small, stated
from tests.oracles import best_placement, optimum


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("proofs") / "a.proof"


def proved_by(text, problem, path):
    """Infinity for infeasibility, and None if the text is invalid."""
    path.write_text(text)
    try:
        bound = bnb_check.check(problem, path)
    except bnb_check.Invalid:
        return None
    return float("inf") if bound is None else bound


def mutated(text, chance):
    """With a number, a sign, a word or a line changed."""
    lines = text.splitlines()
    at, way = chance.randrange(3, len(lines)), chance.randrange(5)
    words = lines[at].split()
    if way == 0 and (numbers := list(re.finditer(r"\d+", lines[at]))):
        found = chance.choice(numbers)
        other = int(found[0]) + chance.choice((-1, 1, -1, 1, -10, 10))
        lines[at] = f"{lines[at][: found.start()]}{other}{lines[at][found.end() :]}"
    elif way == 1:
        lines[at] = lines[at].translate(str.maketrans("><|&se", "<>&|es"))
    elif way == 2:
        lines[at] = " ".join(words + words[-1:] if chance.random() < 0.5 else words[:-1])
    else:
        lines[at : at + 1] = [] if way == 3 else [chance.choice(lines[3:]), lines[at]]
    return "\n".join(lines) + "\n"


def with_bound(text, bound):
    return re.sub(r">= \S+", f">= {bound}", text, count=1)


def easier(problem, chance):
    """With a shorter job, no releases, or another machine."""
    tasks = problem.tasks
    if not (problem.is_shop or problem.is_project) and chance.random() < 0.4:
        return with_capacity(problem, (problem.machines.count or problem.capacity) + 1)
    if chance.random() < 0.2:
        return attrs.evolve(problem, tasks=attrs.evolve(tasks, release=0 * tasks.release))
    cut = (np.arange(len(tasks)) == chance.randrange(len(tasks))) * np.sign(tasks.duration)
    modes = problem.modes and attrs.evolve(
        problem.modes, duration=problem.modes.duration - cut[problem.modes.task]
    )
    return attrs.evolve(problem, tasks=attrs.evolve(tasks, duration=tasks.duration - cut), modes=modes)


@pytest.mark.parametrize("kind", small())
@settings(max_examples=40)
@given(data=st.data(), chance=st.randoms(use_true_random=True))
def test_no_mutation_proves_more_than_brute_force_allows(kind, path, data, chance):
    certify(problem := data.draw(small()[kind]), path)
    text = path.read_text()
    for each in (problem, easier(problem, chance), easier(problem, chance)):
        best, premises = optimum(each), stated(each)
        assume(best is not None)
        for claim in (text, with_bound(text, best + 1)):
            for changed in (claim, *(mutated(claim, chance) for _ in range(6))):
                bound = proved_by(changed, premises, path)
                assert bound is None or bound <= best, changed


@pytest.mark.parametrize("kind", SEARCHED)
def test_a_long_proof_breaks_where_its_problem_gets_easier(kind, path):
    problem, chance = SEARCHED[kind], random.Random(1)
    bound, text = certify(problem, path).objective, path.read_text()
    assert proved_by(text, stated(problem), path) == bound
    too_high = with_bound(text, bound + 1)
    for changed in (too_high, *(mutated(too_high, chance) for _ in range(30))):
        assert proved_by(changed, stated(problem), path) is None
    while bnb.solve(problem, threads=1).objective == bound:
        problem = easier(problem, chance)
    assert proved_by(text, stated(problem), path) is None


class Witness:
    """A best schedule that starts all tasks as early as it can, in the checker's words."""

    def __init__(self, problem, placement, premises):
        self.start, self.end = placement.start.tolist(), problem.ends(*placement[:2]).tolist()
        self.machine = [0] * len(self.start)
        if problem.is_shop:
            modes = problem.modes
            uses = [
                [*zip(modes.task[modes.machine == m], modes.duration[modes.machine == m], strict=True)]
                for m in range(problem.machines.count)
            ]
            order = sorted((m for m in range(len(uses)) if uses[m]), key=uses.__getitem__)
            self.machine = [order.index(each) + 1 for each in placement.machine.tolist()]
        self.options = [list(task.durations) for task in premises.tasks]

    def false_atom(self, chance):
        """One that only just fails in this schedule."""
        one, other = (chance.randrange(len(self.start)) for _ in range(2))
        (first, end), (second, last) = ((self.start[task], self.end[task]) for task in (one, other))
        is_apart = first < end and second < last and (end <= second or last <= first)
        sooner, later = (one, other) if (first, one) < (second, other) else (other, one)
        others = [str(each) for each in self.options[one] if each != self.machine[one]]
        atoms = [f"s{one + 1}>={first + 1}", f"s{one + 1}<={first - 1}", f"e{one + 1}>={end + 1}"]
        atoms += [f"e{one + 1}<={end - 1}", "false", f"{one + 1}@{','.join(others) or 99}"]
        atoms += [f"{later + 1}<{sooner + 1}", f"{one + 1}{'&' if is_apart else '|'}{other + 1}"] * (
            one != other
        )
        return chance.choice(atoms)


def random_reason(schedule, chance, horizon):
    tasks, resources = [str(task + 1) for task in range(len(schedule.start))], list(schedule.capacities)
    some, way = chance.choices(tasks, k=chance.choice((1, 2, 2, 3))), chance.randrange(6)
    if way < 2 or not resources:
        return ["path", *(chance.choice("se") + task for task in some + some[:way])]
    if way == 2:
        return ["clash", some[0], some[-1]]
    if way == 3:
        weights = [f"{task}={chance.randrange(4)}" for task in tasks]
        return ["routes", chance.choice(resources), str(chance.randrange(8)), *weights]
    begin, end = (chance.randint(-1, horizon + 1) for _ in range(2))
    return ["load", chance.choice(resources), str(begin), str(chance.choice((end, begin + 1))), *tasks, *some]


def random_resource(schedule, chance, name):
    tasks = [str(task + 1) for task in range(len(schedule.start)) if chance.random() < 0.8]
    if schedule.machines and chance.random() < 0.7:
        return ["group", name, ",".join(chance.choices(list(schedule.machines), k=2)), *tasks]
    return ["weights", name, str(chance.randrange(5)), *(f"{task}={chance.randrange(3)}" for task in tasks)]


@pytest.mark.parametrize("kind", small())
@settings(max_examples=60)
@given(data=st.data(), chance=st.randoms(use_true_random=True))
def test_no_rule_refutes_a_schedule_that_exists(kind, data, chance):
    """Ever more is supposed of it, which is the opposite of what is false. All along, no reason may hold."""
    problem = data.draw(small(5)[kind])
    best, placement = best_placement(problem)
    assume(placement is not None)
    witness = Witness(problem, placement, premises := stated(problem))
    schedule = bnb_check.Schedule(premises, Fraction(1), Fraction(best + 1))
    proof = bnb_check.Proof(schedule)
    for turn in range(40):
        schedule.assume(*proof.atom(witness.false_atom(chance))[2:])
        assert not schedule.is_impossible
        with contextlib.suppress(bnb_check.Invalid, ValueError):
            proof.take(random_resource(schedule, chance, f"w{turn}"))
        for _ in range(12):
            size = len(schedule.trail)
            with pytest.raises((bnb_check.Invalid, ValueError)):
                proof.take([witness.false_atom(chance), *random_reason(schedule, chance, max(witness.end))])
            schedule.undo(size, False)


FALSE_PROOFS = {
    "a slower machine": ["suppose e1>=6", "s1>=1 path e1 s1", "s1>=2 path e1 s1"],
    "a nogood that just misses": ["nogood 1 s1>=9", "end", "suppose s1>=8", "false by 1"],
    "a nogood under a supposition": ["suppose s1>=9", "nogood 1 s2>=0"],
    "what a block knew": ["nogood 1 s1>=9", "end", "s1>=9"],
    "a window that runs backwards": ["false load m1 5 0 1"],
    "tasks that may share a machine": ["1|2 clash 1 2"],
    "tasks that do share one": ["suppose 1@1", "suppose 2@1", "false clash 1 2"],
    "tasks that take turns in a window": [
        *(f"suppose {atom}" for atom in ("1@1", "2@1", "s1<=0", "s2<=2")),
        "false load m1 0 4 1 2",
    ],
    "a stated resource": ["group m1 m1,m2 1 2"],
}


@pytest.mark.parametrize("name", FALSE_PROOFS)
def test_the_last_step_of_a_false_proof_is_the_first_to_fail(name, path):
    """Two tasks each take 2 on the first machine or 5 on the second, and all must end by 10."""
    steps, problem = FALSE_PROOFS[name], bnb.job_shop([[{"A": 2, "B": 5}]] * 2)
    path.write_text("\n".join(["bnb-certificate 1", "makespan >= 11", "unit 1", *steps, "end"]))
    assert bnb.check(problem, path).faults[0].startswith(f"line {3 + len(steps)} ")
