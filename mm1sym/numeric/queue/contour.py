"""Weighted tails of the free walk, at a cost that does not grow with t.

The walk's generating function is G(w) = exp(t (lam w + mu/w - lam - mu)). A tail is the mean of

    G(w) w^m / ((1 - w)^a (1 - rho w)^b)

over a small circle. We move the circle to near the saddle point, take the residues that it crosses, and use the
trapezoidal rule, where only the nodes within a few widths of the saddle matter. If the integrand is at most B on
the strip |Im angle| <= d, then M nodes err by at most 2B/(exp(d M) - 1) (Trefethen and Weideman, "The exponentially
convergent trapezoidal rule", SIAM Review 56, 2014). All positions are logarithms of radii.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

from flint import acb, arb, arb_series, ctx

from mm1sym.numeric.meter import meter, precision_cost

Part = Literal["whole", "transient"]
"""The transient part leaves out the residue that does not decay with t. At lam = mu it is the whole."""

_LOG_2 = math.log(2)


@dataclass(frozen=True)
class Tail:
    """The mean above. With both a and b positive, m must be positive too."""

    lam: arb
    mu: arb
    t: arb
    m: int
    a: int = 0
    b: int = 0

    def taylor(self, order: int, bits: int, part: Part = "whole") -> list[arb]:
        """The Taylor coefficients in t up to `order`, aiming at a relative error of 2^-bits."""
        meter.spend(60 * precision_cost())
        lam, mu, t = self.lam, self.mu, self.t
        poles = [pole for pole in ((arb(0), self.a, False), ((mu / lam).log(), self.b, True)) if pole[1]]
        curvature = (self.m**2 + 4 * lam * mu * t * t).sqrt()
        radius = (curvature - self.m) / (2 * lam * t) if self.m < 0 else 2 * mu * t / (curvature + self.m)
        saddle, width = radius.log().mid(), curvature.rsqrt().mid()
        clearance = min(width * math.sqrt(bits * _LOG_2) / 2, arb(1)).mid()
        position = _place(saddle, [pole[0] for pole in poles], clearance)

        total = [arb(0)] * (order + 1)
        for location, multiplicity, mirrored in poles:
            steady = part == "transient" and (lam > mu if mirrored else lam < mu)
            sign = steady - (location.mid() < position)
            if sign:
                residues = self._residues(multiplicity, mirrored, order)
                total = [value + sign * residue for value, residue in zip(total, residues, strict=True)]

        peak = self._size(position)
        error = peak * min(width, arb(1)) * (self._exponent(saddle) - self._exponent(position)).exp()
        if order == 0 and abs(total[0]) > error:
            error = abs(total[0])
        error = (error * arb(2) ** -bits).mid()
        if peak < error:
            return [total[0] + arb(0, peak.upper()), *total[1:]]
        distance = min([abs(position - pole[0]).lower() for pole in poles], default=arb(4))
        means = self._trapezoid(position, distance, peak, error, order)
        return [value + mean for value, mean in zip(total, means, strict=True)]

    def steady(self, order: int) -> list[arb]:
        """The Taylor coefficients in t of what the transient part leaves out."""
        mirrored = self.lam > self.mu
        multiplicity = self.b if mirrored else self.a if self.lam < self.mu else 0
        if not multiplicity:
            return [arb(0)] * (order + 1)
        return [-residue for residue in self._residues(multiplicity, mirrored, order)]

    def _exponent(self, u: arb) -> arb:
        return self.t * (self.lam * u.expm1() + self.mu * (-u).expm1()) + self.m * u

    def _denominator(self, u: arb) -> arb:
        return abs(u.expm1()) ** self.a * abs(1 - self.lam / self.mu * u.exp()) ** self.b

    def _size(self, u: arb) -> arb:
        """The integrand's largest modulus on the circle at u, which it takes on the positive axis."""
        return self._exponent(u).exp() / self._denominator(u)

    def _trapezoid(self, position: arb, distance: arb, peak: arb, error: arb, order: int) -> list[arb]:
        lam, mu, t, m = self.lam, self.mu, self.t, self.m
        radius, rate = position.exp(), lam + mu
        curvature = t * (lam * radius + mu / radius)
        depth = (peak / error).log() + 2
        if order:
            # Order n multiplies the integrand by s^n/n!, which is bounded by its largest value on the circle.
            typical = abs(lam * radius + mu / radius - rate) + 1 / t
            depth += order * (1 + (curvature / t + rate) / typical).log()
        if not depth.is_finite() or not distance > 0 or depth > 8 * ctx.prec:
            return [arb("nan")] * (order + 1)
        strip = min((2 * depth / curvature).sqrt().mid(), (distance * 0.8).mid(), arb(2))
        # The logarithm of the size is convex between poles, so that it is largest on an edge of the strip.
        edge = self._size(position - strip).max(self._size(position + strip))
        wanted = ((depth + (edge / peak).log().max(0)) / strip).mid()
        if not wanted.is_finite():
            return [arb("nan")] * (order + 1)
        nodes = int(wanted.ceil().mid().unique_fmpz()) | 1
        half_chord = (depth / curvature / 2).sqrt().mid()
        used = nodes // 2
        if half_chord < 0.99:
            used = min(used, int(float(half_chord.asin() * nodes / arb.pi())) + 1)
        if used > 64 * ctx.prec:
            return [arb("nan")] * (order + 1)
        bound = 2 * edge / (strip * nodes).expm1()
        if used < nodes // 2:
            bound += peak * (-2 * curvature * (arb(used + 1) / nodes).sin_pi() ** 2).exp()

        meter.spend(150 + used * (9 + order) * precision_cost())
        step = 2 * arb.pi() / nodes
        spread, drift = lam * radius + mu / radius, lam * radius - mu / radius
        shift, rho = m * position, lam / mu
        sums = [arb(0)] * (order + 1)
        for node in range(used + 1):
            angle = step * node
            sine, cosine = angle.sin_cos()
            s = acb(spread * cosine - rate, drift * sine)
            value = (s * t + acb(shift, angle * m)).exp()
            if self.a or self.b:
                w = acb(radius * cosine, radius * sine)
                if self.a:
                    value /= 1 - w if self.a == 1 else (1 - w) ** self.a
                if self.b:
                    value /= (1 - rho * w) ** self.b
            if not node:
                value /= 2
            sums[0] += value.real
            for n in range(1, order + 1):
                value *= s
                sums[n] += value.real
        largest = spread * strip.exp() + rate
        return [
            (2 * total / nodes + arb(0, (bound * largest**n).abs_upper())) / math.factorial(n)
            for n, total in enumerate(sums)
        ]

    def _residues(self, multiplicity: int, mirrored: bool, order: int) -> list[arb]:
        """The residue in log w at w = 1, or at w = 1/rho if `mirrored`, of each Taylor coefficient in t."""
        up, down = (self.mu, self.lam) if mirrored else (self.lam, self.mu)
        other, other_multiplicity = up / down, self.a if mirrored else self.b
        saved, ctx.cap = ctx.cap, multiplicity
        try:
            u = arb_series([0, 1], prec=multiplicity)
            growth = u.exp()
            s = up * (growth - 1) + down * ((-u).exp() - 1)
            # (1 - e^u)/u, the vanishing factor without its zero
            factor = arb_series([-1 / arb.fac_ui(k + 1) for k in range(multiplicity)], prec=multiplicity)
            series = (s * self.t + u * self.m).exp() * (other**self.m if mirrored else 1)
            for divisor in [factor] * multiplicity + [1 - other * growth] * other_multiplicity:
                series /= divisor
            residues = []
            for n in range(order + 1):
                residues.append(series[multiplicity - 1])
                series = series * s / (n + 1)
            return residues
        finally:
            ctx.cap = saved


def _place(saddle: arb, poles: list[arb], clearance: arb) -> arb:
    """The position nearest to the saddle that keeps clear of the poles. It never lies beyond two of them."""
    centres = sorted(pole.mid() for pole in poles)
    candidates = [saddle, *[centre - clearance for centre in centres], *[centre + clearance for centre in centres[:1]]]
    clear = [u for u in candidates if all(abs(u - centre) > clearance * 0.99 for centre in centres)]
    allowed = [u for u in clear if len(centres) < 2 or u < centres[1]] or candidates[1:2]
    return min(allowed, key=lambda u: abs(u - saddle).mid()).mid()
