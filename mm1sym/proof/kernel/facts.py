"""What is known of the atoms in one case, and the signs that follow. Every answer errs towards "not known"."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from mm1sym.proof.kernel import linear
from mm1sym.proof.kernel.cells import cell_signs
from mm1sym.proof.kernel.constants import constant_signs
from mm1sym.proof.kernel.constraints import (
    ANY,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    SIGNS,
    ZERO_SIGN,
    Constraint,
    Signs,
    constraint,
    flipped,
    sign_of,
    times,
)
from mm1sym.proof.kernel.orthant import orthant_signs
from mm1sym.proof.kernel.registry import Traits
from mm1sym.proof.kernel.ring import Atom, Poly, Ring, fraction
from mm1sym.proof.kernel.signals import Vacuous


class Facts:
    def __init__(self, ring: Ring, describe: Callable[[Atom], Traits]) -> None:
        self.ring, self._describe = ring, describe
        self.constraints: list[Constraint] = []
        self.zeros: list[Poly] = []
        self._nonzero: set[str] = set()
        self._traits: dict[Atom, Traits] = {}
        self._bounds: dict[Atom, list[Constraint]] = {}
        self._signs: dict[str, Signs] = {}
        self._describing = 0
        self._rows: dict[tuple[int, Signs, bool], list[linear.Row]] = {}  # the ring keeps these ids from being reused

    def copy(self) -> Facts:
        other = Facts(self.ring, self._describe)
        other.constraints, other.zeros, other._nonzero = list(self.constraints), list(self.zeros), set(self._nonzero)
        other._traits, other._bounds, other._signs = dict(self._traits), dict(self._bounds), dict(self._signs)
        other._describing, other._rows = self._describing, self._rows
        return other

    def traits(self, atom: Atom) -> Traits:
        if atom not in self._traits:
            self._traits[atom] = Traits()  # an atom's description may ask about the atom itself
            self._describing += 1
            try:
                found = self._describe(atom)
            finally:
                self._describing -= 1
                del self._traits[atom]
            self._traits[atom] = Traits(found.real, found.integer, found.nonzero)
            bounds = self._bounds[atom] = []
            for term, relation in found.bounds if found.real else ():
                if self.is_real(term.num) and self.is_real(term.den):
                    below = self.signs(term.den)
                    if len(below) == 1:
                        bounds.append(self._tightened(constraint(term.num, times(SIGNS[relation], below))))
            if found.real and found.nonzero:
                bounds.append(Constraint(atom.poly, NONZERO))
            self._signs.pop(str(atom.poly), None)
        return self._traits[atom]

    def is_real(self, poly: Poly) -> bool:
        return all(self.traits(atom).real for atom in self.ring.atoms_in(poly))

    def add(self, poly: Poly, signs: Signs) -> None:
        """Take it that the sign of a polynomial is among `signs`; of a complex one, only whether it is zero."""
        if signs == ZERO_SIGN and not poly.is_zero():
            self.zeros.append(poly)
        content, factors = self.ring.factor(poly)
        if self.is_real(poly) and not self.signs(poly) & signs:
            raise Vacuous
        for factor, _ in factors if 0 not in signs else ():
            if self.is_real(factor) and 0 in (weak := self.factor_signs(factor)) and len(weak) == 2:
                self.constraints.append(self._tightened(constraint(factor, weak - ZERO_SIGN)))
            self._nonzero.add(str(factor))
            self._signs.pop(str(factor), None)
        if self.is_real(poly):
            known, rest = sign_of(content), []
            for factor, power in factors:
                found = times(POSITIVE, self.factor_signs(factor), power)
                if len(found) == 1:
                    known = times(known, found)
                else:
                    rest.append(factor if power % 2 else factor * factor)
            if rest and signs != NONZERO and known != ZERO_SIGN:
                product = self.ring.one
                for factor in rest:
                    product *= factor
                self.constraints.append(self._tightened(constraint(product, times(signs, known))))
        self._signs = {key: found for key, found in self._signs.items() if len(found) == 1}
        if not self._describing:
            # Variables keep their descriptions; those of other atoms may now be sharper.
            self._traits = {atom: found for atom, found in self._traits.items() if atom.head == "variable"}

    def _tightened(self, found: Constraint) -> Constraint:
        """n > 0 as n - 1 >= 0, for an integer polynomial."""
        poly, signs = found
        if signs == POSITIVE and all(value.q == 1 for value in poly.coeffs()):
            if not poly.is_constant() and all(self.traits(atom).integer for atom in self.ring.atoms_in(poly)):
                return Constraint(poly - 1, NONNEGATIVE)
        return found

    def mark_nonzero(self, factor: Poly) -> None:
        self._nonzero.add(str(factor))

    def marked_nonzero(self, factor: Poly) -> bool:
        if str(factor) in self._nonzero:
            return True
        return len(factor) == 1 and all(self.traits(atom).nonzero for atom in self.ring.atoms_in(factor))

    def signs(self, poly: Poly) -> Signs:
        """For a real polynomial."""
        content, factors = self.ring.factor(poly)
        signs = sign_of(content)
        for factor, power in factors:
            signs = times(signs, self.factor_signs(factor), power)
        if len(signs) > 1 and len(factors) > 1:
            # A constraint on a product says more than the constraints on its factors.
            rest, known = self.ring.one, sign_of(content)
            for factor, power in factors:
                found = times(POSITIVE, self.factor_signs(factor), power)
                if len(found) == 1 or power % 2 == 0:
                    known = times(known, found)
                else:
                    rest *= factor
            signs &= times(known, self._stated(rest, self.constraints))
        return signs

    def factor_signs(self, poly: Poly) -> Signs:
        key = str(poly)
        if key not in self._signs:
            signs = self._search(poly)
            if not signs:
                raise Vacuous
            self._signs[key] = signs
        return self._signs[key]

    def _search(self, poly: Poly) -> Signs:
        atoms = self.ring.atoms_in(poly)
        signs = NONZERO if self.marked_nonzero(poly) else ANY
        if not any(atom.free for atom in atoms):
            signs &= constant_signs(self.ring.expr(poly))
            if len(signs) == 1:
                return signs
        if any(a.head == "variable" and self.ring.degree(poly, a) == 1 and not self._touching([a]) for a in atoms):
            return signs  # as for the first bound on a new variable, where a search would be long and find nothing
        near = self._around(atoms)
        signs &= self._stated(poly, near)
        if len(signs) > 1 and poly.total_degree() == 1:
            signs &= self._linear_signs(poly, self._connected(atoms))
            if all(c.poly.total_degree() == 1 for c in near) and not any(atom.relation for atom in atoms):
                return signs
        if len(signs) > 1:
            signs &= orthant_signs(self.ring, poly, near)
        if len(signs) > 1:
            within = [c for c in near if self.ring.support(c.poly).issubset(atoms)]
            signs &= self._cell_signs(poly, within)
            if len(signs) > 1 and len(near) > len(within):
                signs &= self._cell_signs(poly, near)
        return signs

    @staticmethod
    def _stated(poly: Poly, constraints: Sequence[Constraint]) -> Signs:
        signs = ANY
        for other, allowed in constraints:
            if len(other) == len(poly):
                ratio = other.leading_coefficient() / poly.leading_coefficient()
                if other == ratio * poly:
                    signs &= allowed if ratio > 0 else flipped(allowed)
        return signs

    def _touching(self, atoms: Sequence[Atom]) -> list[Constraint]:
        self.ring.budget.spend(len(self.constraints) // 16)
        found = [other for other in self.constraints if not self.ring.support(other.poly).isdisjoint(atoms)]
        for atom in atoms:
            self.traits(atom)
            found += self._bounds.get(atom, ())
        return found

    def _around(self, atoms: list[Atom]) -> list[Constraint]:
        """The constraints that touch the atoms or their radicands, and those among the atoms that these bring in."""
        atoms = self._with_radicands(atoms)
        return self._among(self._joined(atoms, [c.poly for c in self._touching(atoms)]))

    def _joined(self, atoms: Sequence[Atom], polys: Sequence[Poly]) -> list[Atom]:
        return self.ring.in_order(set(atoms).union(*map(self.ring.support, polys)))

    def _among(self, atoms: list[Atom]) -> list[Constraint]:
        known = set(atoms)
        return [c for c in self._touching(atoms) if self.ring.support(c.poly) <= known]

    def _with_radicands(self, atoms: list[Atom]) -> list[Atom]:
        while True:
            radicands = [atom.relation[1] for atom in atoms if atom.relation]
            wider = self._joined(atoms, radicands)
            if len(wider) == len(atoms):
                return atoms
            atoms = wider

    def _connected(self, atoms: list[Atom]) -> list[Constraint]:
        while True:
            found = [c for c in self._touching(atoms) if c.poly.total_degree() == 1 and c.signs != NONZERO]
            wider = self._joined(atoms, [c.poly for c in found])
            if len(wider) == len(atoms):
                return found
            atoms = wider

    def _linear_signs(self, poly: Poly, constraints: list[Constraint]) -> Signs:
        atoms = self._joined(self.ring.atoms_in(poly), [c.poly for c in constraints])
        self.ring.budget.spend(len(constraints))
        integers = {atom.position for atom in atoms if self.traits(atom).integer}

        def rows(poly: Poly, signs: Signs) -> list[linear.Row]:
            # The terms of a linear polynomial come newest atom first, and the constant last.
            values = [*map(fraction, poly.coeffs()), Fraction(0)]
            weights = {
                atom.position: value for atom, value in zip(self.ring.atoms_in(poly)[::-1], values, strict=False)
            }
            constant = values[len(weights)]
            found = [linear.row(weights, constant, 0 not in signs, integers)]
            return found + rows(-poly, NONNEGATIVE) if signs == ZERO_SIGN else found

        known = []
        for c in constraints:
            key = (id(c.poly), c.signs, all(atom.position in integers for atom in self.ring.support(c.poly)))
            if key not in self._rows:
                self._rows[key] = rows(*c)
            known += self._rows[key]
        trials = {1: rows(poly, POSITIVE), 0: rows(poly, ZERO_SIGN), -1: rows(-poly, POSITIVE)}
        return frozenset(s for s in trials if not linear.contradictory(known + trials[s], integers, self.ring.budget))

    def _cell_signs(self, poly: Poly, constraints: list[Constraint]) -> Signs:
        atoms = self._with_radicands(self.ring.atoms_in(poly, *[c.poly for c in constraints]))
        if len(atoms) > 7 or not all(self.traits(atom).real for atom in atoms):
            return ANY
        roots = {}
        for atom in atoms:
            if (
                atom.relation
                and atom.relation[0] > 1
                and self._stated(atom.poly, self._touching([atom])) <= NONNEGATIVE
            ):
                roots[atom] = atom.relation
        constraints = [c for c in constraints if not any(c.poly == root.poly and 0 in c.signs for root in roots)]
        constraints += self._around_only([atom for atom in atoms if atom not in roots], constraints)
        for root, (_, radicand) in roots.items():
            strict = 0 not in self._stated(root.poly, self._touching([root]))
            constraints.append(Constraint(radicand, POSITIVE if strict else NONNEGATIVE))
        return cell_signs(self.ring, poly, constraints, roots)

    def _around_only(self, atoms: list[Atom], held: list[Constraint]) -> list[Constraint]:
        return [c for c in self._among(atoms) if not any(c is other for other in held)]

    def bounded_between(self, atom: Atom) -> tuple[int, int] | None:
        """Integer bounds of an integer atom, where it has both and they are small."""
        ends = []
        for direction in (-1, 1):
            limits = (b for b in range(-16, 65) if self.signs(b - direction * atom.poly) <= NONNEGATIVE)
            if not self.signs(64 - direction * atom.poly) <= NONNEGATIVE:
                return None
            ends.append(direction * next(limits))
        return ends[0], ends[1]
