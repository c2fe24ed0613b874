"""Euclid's algorithm without fractions, for a commutative field that is a domain's fractions.

A row (r, u, v) stands for the equation r = u·f + v·g, and may be multiplied by any constant from
the left. So its denominators are cleared once, leading terms are cancelled crosswise, and each new
row is divided by its content. That takes about one gcd for each remainder, where reduced fractions
take one for each operation. No row is larger than the subresultant of its degree (Li, A
subresultant theory for Ore polynomials with applications, ISSAC 1998).

The left side is the right side of the opposite rule, with σ⁻¹ and -δσ⁻¹.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Generic, TypeVar

from skewinterp.rings.commutative.base import CommutativeField, X
from skewinterp.rings.protocols import Twist
from skewinterp.rings.shortcuts import Shortcuts, Side
from skewinterp.rings.view import View

P = TypeVar("P")


class Rule(ABC, Generic[X, P]):
    """The commutation rule z·a = σ(a)·z + δ(a), with arithmetic that avoids denominators.

    A polynomial over the field is a sequence of `X`, and one over the domain has the type `P`.

    Attributes:
        view: The same rule with ordinary arithmetic, in fractions.
        derives: Whether δ is not zero.
    """

    derives = False

    def __init__(
        self,
        ring: CommutativeField[X],
        twist: Twist[X] | None = None,
        derivation: Callable[[X], X] | None = None,
    ) -> None:
        self.ring, self.view = ring, View(ring, "right", twist, derivation)

    @cached_property
    def view(self) -> View[X]:  # TRANSITION
        return View(self.ring, "right", vars(self)["_twist"], None)

    @abstractmethod
    def opposite(self) -> "Rule[X, P]":
        """The rule of the opposite ring."""

    @abstractmethod
    def multiply(self, f: Sequence[X], g: Sequence[X]) -> list[X]:
        """f·g, of non-zero f and g."""

    @abstractmethod
    def cleared(self, row: Sequence[Sequence[X]]) -> list[P]:
        """A multiple of the row that has no denominators."""

    @abstractmethod
    def elements(self, f: P) -> list[X]:
        """The coefficients, as elements of the field."""

    @abstractmethod
    def degree(self, f: P) -> int:
        """The degree in z; -1 for zero."""

    @abstractmethod
    def primitive(self, row: list[P]) -> list[P]:
        """The least multiple of a row, whose first entry is not zero, that can serve as divisor."""

    @abstractmethod
    def raised(self, row: list[P]) -> list[P]:
        """A multiple of z·row."""

    @abstractmethod
    def cancel(self, above: list[P], below: list[P]) -> list[P]:
        """A combination of two rows of one degree that has a lower one."""

    def surely_coprime(self, f: Sequence[X], g: Sequence[X]) -> bool:
        """Whether a quick test proves that f and g have no common right divisor."""
        return False

    def euclid(self, f: Sequence[X], g: Sequence[X], width: int) -> tuple[list[P], list[P]]:
        """The rows of the gcd and of the remainder zero, cut to their first `width` entries."""
        one = [self.ring.one]
        first, second = [f, one, []], [g, [], one]
        if len(f) < len(g):
            first, second = second, first
        if len(first[0]) > len(second[0]) + 2:
            # Each crosswise step would scale all of the long polynomial.
            q, r = self.view.divide(first[0], second[0])
            minus = [-c for c in q]
            first, second = second, [r, *(entry or minus for entry in first[1:])]
        above, below = self.cleared(first[:width]), self.cleared(second[:width])
        while (degree := self.degree(below[0])) >= 0:
            multiples = [self.primitive(below)]
            for _ in range(self.degree(above[0]) - degree):
                multiples.append(self.raised(multiples[-1]))
            while (gap := self.degree(above[0]) - degree) >= 0:
                above = self.cancel(above, multiples[gap])
            above, below = multiples[0], above
        return above, below


class FractionFreeShortcuts(Shortcuts[X], Generic[X, P]):
    """Products and Euclid's algorithm by a `Rule`."""

    def __init__(self, rule: Rule[X, P], **thresholds: int) -> None:
        self._rule, self.thresholds = rule, thresholds

    def _seen_from(
        self, side: Side, f: Sequence[X], g: Sequence[X]
    ) -> tuple[Rule[X, P], Sequence[X], Sequence[X]]:
        if side == "right":
            return self._rule, f, g
        rule = self._rule.opposite()
        return rule, rule.view.reorder(f), rule.view.reorder(g)

    def _back(self, side: Side, f: list[X]) -> list[X]:
        return f if side == "right" else list(self._rule.view.reorder(f))

    def multiply(self, f: Sequence[X], g: Sequence[X]) -> list[X]:
        return self._rule.multiply(f, g)

    def gcd(self, f: Sequence[X], g: Sequence[X], side: Side) -> list[X]:
        rule, f, g = self._seen_from(side, f, g)
        if rule.surely_coprime(f, g):
            return [rule.ring.one]
        (d,), _ = rule.euclid(f, g, 1)
        return self._back(side, rule.elements(d))

    def xgcd(self, f: Sequence[X], g: Sequence[X], side: Side) -> tuple[list[X], list[X], list[X]]:
        rule, f, g = self._seen_from(side, f, g)
        row = list(map(rule.elements, rule.euclid(f, g, 3)[0]))
        if side == "left" and not rule.derives:
            # Divisions make d monic here. After `_back` it would take products of polynomials.
            row = [[c / row[0][-1] for c in h] for h in row]
        d, u, v = (self._back(side, h) for h in row)
        return d, u, v

    def lcm(self, f: Sequence[X], g: Sequence[X], side: Side) -> list[X]:
        rule, f, g = self._seen_from(side, f, g)
        (whole,) = rule.primitive(rule.cleared([f]))
        f = rule.elements(whole)
        cofactor = rule.primitive(rule.euclid(f, g, 2)[1][1:])[0]
        return self._back(side, rule.multiply(rule.elements(cofactor), f))
