"""An objective as the user writes it. `late-jobs,earliness+2*tardiness` has two levels, each a sum."""

import functools
import re
from decimal import Decimal

import attrs

from instances.errors import InputError, quoted
from instances.model.terms import MAKESPAN, MAX_LATENESS, MOVES, TERMS, Term

FACTOR = re.compile(r"[0-9]{1,18}(\.[0-9]{0,9})?|\.[0-9]{1,9}")
FORM = "write a sum as earliness+2*tardiness, and ranked levels as late-jobs,tardiness"


@attrs.frozen
class Level:
    factors: tuple[tuple[Term, Decimal], ...]
    """Each term comes once."""

    @staticmethod
    def of(term: Term) -> "Level":
        return Level(((term, Decimal(1)),))

    @property
    def name(self) -> str:
        return "+".join(f"{factor:f}*" * (factor != 1) + term.name for term, factor in self.factors)

    @property
    def terms(self) -> tuple[Term, ...]:
        return tuple(term for term, _ in self.factors)

    @functools.cached_property
    def term(self) -> Term | None:
        """If it is just one term, with no factor."""
        return self.terms[0] if self == Level.of(self.terms[0]) else None

    @property
    def is_classic(self) -> bool:
        """Whether it is a largest end + tail, as in the papers."""
        return self.term in (MAKESPAN, MAX_LATENESS)


Levels = tuple[Level, ...]


def levels_in(expression: object) -> Levels:
    if not isinstance(expression, str):
        raise InputError(f'an objective is text such as "tardiness", not {quoted(expression)}')
    levels = tuple(_level_in(text, expression) for text in expression.split(","))
    for position, level in enumerate(levels):
        if level in levels[:position]:
            raise InputError(f"the objective {quoted(expression)} has the level {level.name} twice")
    return levels


def expression_of(levels: Levels) -> str:
    return ",".join(level.name for level in levels)


def _level_in(text: str, expression: str) -> Level:
    factors: dict[Term, Decimal] = {}
    for product in text.split("+"):
        term, factor = _product_in(product, expression)
        factors[term] = (factors.get(term, Decimal(0)) + factor).normalize()
    return Level(tuple(factors.items()))


def _product_in(text: str, expression: str) -> tuple[Term, Decimal]:
    parts = [part.strip() for part in text.split("*")]
    factor, name = (
        ["1", *parts] if len(parts) == 1 else sorted(parts[:2], key=lambda part: part[:1].isalpha())
    )
    if factor.startswith("-") or name.startswith("-"):
        raise InputError(f"the objective {quoted(expression)} has a negative factor, which is not supported")
    if len(parts) > 2 or not name[:1].isalpha() or not FACTOR.fullmatch(factor):
        raise InputError(f"cannot read the objective {quoted(expression)}: {FORM}")
    terms = TERMS | {MOVES.name: MOVES}
    if (spelt := re.sub(r"[\s_]+", "-", name.lower())) not in terms:
        from difflib import get_close_matches

        guess = "".join(f" (is {each} meant?)" for each in get_close_matches(spelt, terms, 1))
        raise InputError(f"an objective has no term {quoted(name)}{guess}; the terms are {', '.join(terms)}")
    return terms[spelt], Decimal(factor)
