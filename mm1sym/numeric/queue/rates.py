"""Taylor coefficients in the rates, by interpolation at close points with Cauchy's bound on the error."""

from __future__ import annotations

from flint import acb, arb, arb_mat, ctx

from mm1sym.numeric.queue import values
from mm1sym.numeric.queue.bounds import uniformization_bound


def mixed_taylor(
    name: str, indices: tuple[int, ...], centre: tuple[arb, arb, arb], lengths: tuple[int, int, int]
) -> list[arb_mat]:
    """Entry (k, l) of matrix n is the coefficient of dt^n dlam^k dmu^l about `centre`, which is (t, lam, mu)."""
    t, lam, mu = (part.mid() for part in centre)
    time_radius = (1 / (lam + mu)).mid()
    radius = min(lam / 4, mu / 4, (1 / (t + time_radius)).mid()).mid()
    disc = acb(arb(0, 1), arb(0, 1))
    bound = uniformization_bound(name, indices, t + disc * time_radius, lam + disc * radius, mu + disc * radius)
    # The nodes lie about the midpoints. An offset of d radii moves a coefficient of order n by (n + 1) d bound at most,
    # to first order, and `slack` covers the higher orders.
    offset = centre[0].rad() / time_radius + (centre[1].rad() + centre[2].rad()) / radius
    slack = 4 * sum(lengths) if offset * sum(lengths) < 0.125 else arb("nan")

    count = lengths[1] + lengths[2] - 1
    counts = [count if length > 1 else 1 for length in lengths[1:]]
    step_bits = ctx.prec + 6 * count
    with ctx.workprec(step_bits * count + 32):
        step = arb(2) ** -step_bits
        omitted = 8 * bound * (count * step) ** count
        samples = [
            [
                values.taylor(name, indices, t, lam + k * step * radius, mu + m * step * radius, lengths[0] - 1)
                for m in range(counts[1])
            ]
            for k in range(counts[0])
        ]
        left, right = (arb_mat([[k**m for m in range(size)] for k in range(size)]).inv() for size in counts)
        result = []
        for n in range(lengths[0]):
            scale = time_radius**-n
            data = arb_mat([[series[n] + arb(0, (omitted * scale).upper()) for series in row] for row in samples])
            solved = left * data * right.transpose()
            shift = arb(0, 1) * slack * offset * bound * scale
            result.append(
                arb_mat(
                    [
                        [(solved[k, m] / step ** (k + m) + shift) / radius ** (k + m) for m in range(lengths[2])]
                        for k in range(lengths[1])
                    ]
                )
            )
    return result
