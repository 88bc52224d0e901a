"""Identities of the queue, by the Laplace transform."""

import random
import re

import pytest

from mm1sym.language.printing import to_text
from mm1sym.proof.prover import prove
from mm1sym.proof.record import Proof
from tests.proof.support import assert_not_proved, assert_proved, goals, lines

# P[i, j, t] stands for Transition(i, j, t, lam, mu), and so on.
SHORT = {
    "P": "Transition", "Z": "ZeroAvoiding", "U": "Unrestricted", "f": "PassageDensity", "F": "PassageCDF",
    "M": "Moment", "FM": "FactorialMoment", "R": "Autocorrelation",
}  # fmt: skip
DOMAIN = (
    "lam, mu, s, c: positive; t, u: [0, oo); a: real; w: (0, 1); i, j: integer [0, oo); n, m, r: integer [1, oo); "
    "k: integer"
)
# Enough for a typical true claim, and it keeps the search for a proof of a false one short.
EFFORT = 0.15


def in_full(line):
    statement, domain, assumptions, *_ = f"{line}||".split("|")
    statement = re.sub(r"(\w+)\[(.*?)\]", lambda found: f"{SHORT[found[1]]}({found[2]}, lam, mu)", statement)
    return f"{statement} | {DOMAIN}; {domain.strip()} | {assumptions}".replace(";  |", " |")


IN_TIME = """
    f[n, 0, t]/U[-n, t] == n/t
    Integral(f[1, 0, u], (u, 1, 2)) == F[1, 0, 2] - F[1, 0, 1]
    Sum(P[0, j, t]*P[j, 0, t], (j, 0, oo)) == P[0, 0, 2*t]
    Sum(P[0, j, u]*P[j, 0, t - u], (j, 0, oo)) == P[0, 0, t] | | u <= t
    FM[r, 0, t] == r*Sum(ff(j, r - 1)*(lam/mu)^(j + 1)*F[j + 1, 0, t], (j, r - 1, oo))
    Derivative(P[i, j, t], t) == lam*P[i, j-1, t] + mu*P[i, j+1, t] - (lam+mu)*P[i, j, t] | | j>=1
    Derivative(P[i, 0, t], t) == mu*P[i, 1, t] - lam*P[i, 0, t]
    Derivative(M[1, i, t], t) == lam - mu + mu*P[i, 0, t]
    M[1, i, t] == i + (lam-mu)*t + mu*Integral(P[i, 0, u], (u, 0, t))
    Sum(P[i, j, t], (j, 0, oo)) == 1
    Sum(w^k*U[k, t], (k, -oo, oo)) == exp(t*(lam*(w-1)+mu*(1/w-1)))
    Sum(k^2*U[k, t], (k, -oo, oo)) == (lam+mu)*t + (lam-mu)^2*t^2
    Sum((lam/mu)^i*P[i, j, t], (i, 0, oo)) == (lam/mu)^j
    Sum(Z[n, j, t], (j, 1, oo)) == 1 - F[n, 0, t]
    (lam/mu)^i*P[i, j, t] == (lam/mu)^j*P[j, i, t]
    P[i, j, t] == exp(-(lam+mu)*t)*((lam/mu)^((j-i)/2)*besseli(j-i, 2*sqrt(lam*mu)*t) \
        + (lam/mu)^((j-i-1)/2)*besseli(i+j+1, 2*sqrt(lam*mu)*t) \
        + (1-lam/mu)*(lam/mu)^j*Sum((lam/mu)^(-k/2)*besseli(k, 2*sqrt(lam*mu)*t), (k, i+j+2, oo)))
    f[n, 0, t] == n/t*(mu/lam)^(n/2)*exp(-(lam+mu)*t)*besseli(n, 2*t*sqrt(lam*mu))
    P[i, j, t] == Convolution(f[i, j, t], P[j, j, t], t) | | i != j
    f[1, 0, t] == mu*exp(-(lam+mu)*t) + Convolution(lam*exp(-(lam+mu)*t), f[2, 0, t], t)
    P[0, 0, t] == exp(-lam*t) + Integral(lam*exp(lam*u-lam*t)*P[1, 0, u], (u, 0, t))
    f[0, 1, t] == lam*exp(-lam*t)
    Sum(Z[n, m, t]*f[m, 0, u], (m, 1, oo)) == f[n, 0, t+u]
    Transition(i, j, c*t, lam, mu) == Transition(i, j, t, c*lam, c*mu)
    PassageDensity(i, j, t, c*lam, c*mu) == c*f[i, j, c*t]
    PassageDensity(n, 0, t, mu, lam) == (lam/mu)^n*f[n, 0, t]
    Sum(P[i, k, t], (k, n, oo)) - Sum(P[0, k, t], (k, n, oo)) == Sum(Z[m, n, t], (m, 1, i))
    Convolution(besseli(0, t), besseli(0, t), t) == sinh(t)
    Convolution(besselj(0, t), besselj(0, t), t) == sin(t)
    Subs(Derivative(P[0, 0, t], (t, 2)), t, 0) == lam^2+lam*mu
    Subs(Derivative(P[0, n, t], (t, n)), t, 0) == lam^n
    P[i, j, 0] == KroneckerDelta(i, j)
    M[1, 0, t] == Sum(n^(-1)*Integral(n^2/u*U[n, u], (u, 0, t)), (n, 1, oo))
    M[1, 0, t] == Integral(Sum(n*U[n, u], (n, 1, oo))/u, (u, 0, t))
    Transition(i, j, t, mu, mu) == exp(-2*mu*t)*(besseli(j-i, 2*mu*t)+besseli(i+j+1, 2*mu*t))
    Moment(1, 0, t, 1, 1) == exp(-2*t)*((2*t+1/2)*besseli(0, 2*t)+2*t*besseli(1, 2*t)) - 1/2
    k*U[k, t] == t*(lam*U[k-1, t]-mu*U[k+1, t])
    Derivative(F[i, j, t], t) == f[i, j, t]
    1 - F[n, 0, t] == Integral(f[n, 0, u], (u, t, oo)) | | lam<=mu
    Integral(f[n, 0, x], (x, t, t+u)) == F[n, 0, t+u] - F[n, 0, t]
    U[1, t]*U[-1, t] == lam/mu*U[-1, t]^2
    Transition(0, 0, 1, 1, 2) == 1 - PassageCDF(1, 0, 1, 1, 2)/2
    Sum(w^k*M[1, k, t], (k, 0, oo)) == w/(1-w)^2 + (lam-mu)*t/(1-w) \
        + mu*Integral(Sum(w^k*P[k, 0, u], (k, 0, oo)), (u, 0, t))
    Derivative(F[1, 0, t], (t, i+1)) == Derivative(f[1, 0, t], (t, i))
    Subs(Convolution(f[1, 0, u], f[1, 0, u], u), u, c*t) == f[2, 0, c*t]
    Derivative(M[2, i, t]-M[1, i, t]^2, t) == lam+mu-mu*P[i, 0, t]*(1+2*M[1, i, t])
    Convolution(besseli(m, t)/t, besseli(n, t)/t, t) == (m+n)/(m*n)*besseli(m+n, t)/t
    P[0, 0, t] == 1 - sqrt(lam/mu)*Integral(exp(-(lam+mu)*u)*besseli(1, 2*sqrt(lam*mu)*u)/u, (u, 0, t))
"""

TRANSFORMS_AND_INTEGRALS = """
    Derivative(Laplace(f[1, 0, t], t, s^2), s) == -2*s*Laplace(t*f[1, 0, t], t, s^2)
    Laplace(f[1, 0, t], t, s) == (lam+mu+s-sqrt((lam+mu+s)^2-4*lam*mu))/(2*lam)
    Laplace(f[n, 0, t], t, s) == (2*mu/(lam+mu+s+sqrt((lam+mu+s)^2-4*lam*mu)))^n
    Laplace(f[1, 0, t], t, s) == mu/(mu+s+lam-lam*Laplace(f[1, 0, t], t, s))
    Integral(t*f[n, 0, t], (t, 0, oo)) == n/(mu-lam) | | lam<mu
    Integral(f[n, 0, t], (t, 0, oo)) == Min(1, mu/lam)^n
    Integral(t*f[i, i+1, t], (t, 0, oo)) == (1-(mu/lam)^(i+1))/(lam-mu)
    Integral(t*f[0, n, t], (t, 0, oo)) == n*(n+1)/(2*mu) | | lam==mu
    Integral(P[0, 0, t]-(1-lam/mu), (t, 0, oo)) == lam/(mu*(mu-lam)) | | lam<mu
    Integral(P[i, 0, t], (t, 0, oo)) == (mu/lam)^i/(lam-mu) | | lam>mu
    Integral(R[t], (t, 0, oo)) == (lam+mu)/(mu-lam)^2 | | lam<mu
    Laplace(M[1, i, t], t, s) == i/s + (lam-mu)/s^2 + mu*Laplace(P[i, 0, t], t, s)/s
    Laplace(t*f[1, 0, t], t, s) == -Derivative(Laplace(f[1, 0, t], t, s), s)
    Laplace(exp(-c*t)*P[i, j, t], t, s) == Laplace(P[i, j, t], t, s+c)
    Integral(exp(-s*t)*P[0, j, t], (t, 0, oo)) \
        == (1-lam/mu*Laplace(f[1, 0, t], t, s))*(lam/mu*Laplace(f[1, 0, t], t, s))^j/s
    Laplace(U[0, t], t, s) == 1/sqrt((s+lam+mu)^2-4*lam*mu) | s: complex | re(s)>0
    Laplace(besselj(0, c*t), t, s) == 1/sqrt(s^2+c^2)
    Laplace(f[1, 0, t], t, s) == (lam+mu+s-sqrt((lam+mu+s)^2-4*lam*mu))/(2*lam) | s: [0, oo)
    Integral(P[0, 0, t], (t, 0, oo)) == oo | | lam<=mu
    Integral(t^i*(1-F[1, 0, t]), (t, 0, oo)) == Integral(t^(i+1)*f[1, 0, t], (t, 0, oo))/(i+1) | | lam<mu
    Laplace(Convolution(exp(-c*t), P[0, 0, t], t), t, s) == Laplace(P[0, 0, t], t, s)/(s+c)
    Integral(t*f[1, 0, t], (t, 0, oo)) == oo | | lam==mu
    Laplace(t^n*exp(-c*t), t, s) == factorial(n)/(s+c)^(n+1)
    Laplace(sin(c*t)*exp(-t), t, s) == c/((s+1)^2+c^2)
    Laplace(P[0, 0, t]+exp(-c*t)*U[0, t], t, s) == Laplace(P[0, 0, t], t, s)+Laplace(U[0, t], t, s+c)
    Laplace(besseli(n, c*t)/t, t, s) == ((s-sqrt(s^2-c^2))/c)^n/n | | s>c
    Laplace(f[0, n, t], t, s) == 1/((mu/lam)^(n/2)*(chebyshevu(n, (s+lam+mu)/(2*sqrt(lam*mu))) \
        - sqrt(mu/lam)*chebyshevu(n-1, (s+lam+mu)/(2*sqrt(lam*mu)))))
    Sum(Laplace(P[i, j, t], t, s), (j, 0, oo)) == 1/s
    -Subs(Derivative(Laplace(f[1, 0, t], t, s), s), s, 0) == 1/(mu-lam) | | lam<mu
    Integral(t^2*f[n, 0, t], (t, 0, oo)) - Integral(t*f[n, 0, t], (t, 0, oo))^2 == n*(lam+mu)/(mu-lam)^3 | | lam<mu
    Sum(w^n*Integral(t^j*f[n, 0, t], (t, 0, oo)), (n, 1, oo)) \
        == Integral(t^j*Sum(w^n*f[n, 0, t], (n, 1, oo)), (t, 0, oo))
"""

# Divergence, an empty sum, an edge of the domain, a wrong boundary term, and the like.
FALSE = """
    Integral(-Integral(P[0, 0, u], (u, t, oo)), (t, 0, oo)) == oo | | lam<mu
    f[n, 0, t]/U[n, t] == n/t
    Integral(f[1, 0, u], (u, 1, 2)) == F[1, 0, 1]
    Laplace(1, t, a) == 1/a
    Laplace(t^n, t, a) == factorial(n)/a^(n+1)
    Laplace(exp(t), t, s) == 1/(s-1)
    Laplace(cosh(t), t, s) == s/(s^2-1)
    Laplace(besseli(0, t), t, s) == 1/sqrt(s^2-1)
    Laplace(F[1, 0, t], t, a) == Laplace(f[1, 0, t], t, a)/a | a: (-1/100, 0) | lam == 1; mu == 4
    Integral(t*f[1, 0, t], (t, 0, oo)) == 1/(mu-lam) | | lam != mu
    Integral(f[1, 0, t], (t, 0, oo)) == 1
    Integral(1-F[1, 0, t], (t, 0, oo)) == 1/(mu-lam) | | lam>mu
    Integral(P[0, 0, t], (t, 0, oo)) == 1/(lam-mu) | | lam != mu
    Integral(P[0, 0, t], (t, 0, oo)) == oo
    Integral(-P[0, 0, t], (t, 0, oo)) == oo | | lam<mu
    Integral(f[1, 0, t], (t, 0, oo)) == oo | | lam==mu
    Integral(exp(lam*t)*f[0, 1, t], (t, 0, oo)) == 0
    Integral(exp(2*t)*PassageDensity(0, 1, t, 1, 16), (t, 0, oo)) == -1
    Sum(P[0, 0, t]/n, (k, 1, n)) == P[0, 0, t] | n: integer [0, oo)
    Sum(P[0, 0, t], (k, 1, n)) == n*P[0, 0, t] | n: integer
    Sum(2^k*P[0, 0, t], (k, 0, oo)) == -P[0, 0, t]
    Sum(c^k*(1-F[k, 0, t]), (k, 0, oo)) == 1/(1-c) - Sum(c^k*F[k, 0, t], (k, 0, oo)) | | c>1
    Laplace(f[i, 0, t], t, s) == Laplace(f[1, 0, t], t, s)^i
    Laplace(Derivative(f[n, 0, t], t), t, s) == s*Laplace(f[n, 0, t], t, s)
    P[i, j, t] == Convolution(f[i, j, t], P[j, j, t], t)
    f[i, 0, t] == mu*Z[i, 1, t] + KroneckerDelta(i, 7)*exp(-t)
    Piecewise((n/t*U[-n, t], t>0), (0, True)) == f[n, 0, t]
    Integral(Transition(0, 0, Min(u, 1), lam, mu), (u, 0, t+1)) == Integral(P[0, 0, u], (u, 0, t+1)) | t: (0, 1)
    Laplace(U[0, t]/t, t, s) == Laplace(U[1, t]/t, t, s)
    Integral(U[k, u]*k/u, (u, 0, t)) == PassageCDF(Abs(k), 0, t, mu, lam)
    Convolution(P[0, 0, t], P[0, 0, t], t) == P[0, 0, t]^2
    Integral(P[0, 0, u]*P[0, 1, t+u], (u, 0, t)) == Convolution(P[0, 1, t], P[0, 0, t], t)
    Integral(P[0, 0, u]*P[0, 1, t-2*u/3], (u, 0, t)) == Convolution(P[0, 1, t], P[0, 0, t], t)
    Integral(t*P[0, 0, u], (u, 0, t)) == Integral(u*P[0, 0, u], (u, 0, t))
    PassageDensity(i, j, t, c*lam, c*mu) == f[i, j, c*t]
    Integral(t^i*(1-F[1, 0, t]), (t, 0, oo)) == Integral(t^(i+1)*f[1, 0, t], (t, 0, oo))/(i+1)
    Integral(t^i*Derivative(f[1, 0, t], t), (t, 0, oo)) == -i*Integral(t^Max(i-1, 0)*f[1, 0, t], (t, 0, oo)) | \
        | lam<mu
    Derivative(F[1, 0, t], (t, i)) == Derivative(F[1, 0, t]+1, (t, i))
    Subs(Derivative(P[0, n, t], (t, n+1)), t, 0) == 0
    Laplace(besselj(0, t), t, a) == 1/sqrt(a^2+1) | a: (-1, 0)
    Laplace(sin(t)*exp(t), t, s) == 1/((s-1)^2+1)
    Sum(Transition(0, 0, t, n*lam, n*mu), (k, 1, n)) + t == n*Transition(0, 0, n*t, lam, mu) | n: integer [0, oo)
    P[0, 1, t] > 0
    P[0, 0, t] < 1
    f[i, j, t] > 0 | t: positive
    Z[i, 1, t] > 0 | t: positive
    F[i, j, t] < 1
    Derivative(P[0, 0, t], lam) == 0
    n*Integral(P[0, 0, u]*Sum(exp(Abs(n)/n*t-u), (n, -2, -1)), (u, 0, t)) == 2*n*Convolution(exp(-t), P[0, 0, t], t)
    Derivative((Transition(0, 2, t, 1, 1)^2)^(1/2), t) == Derivative(Transition(0, 2, t, 1, 1), t)+KroneckerDelta(t, 0)
    Derivative(P[0, 1, t]^i, t) == Piecewise((5, i+t <= 0), (i*P[0, 1, t]^(i-1)*Derivative(P[0, 1, t], t), True))
    Subs(Derivative(Laplace(PassageDensity(1, 0, t, 1, 1), t, x^4), (x, 2)), x, 0) == 0
    Derivative(Transition(0, 0, 2*t, lam, mu), t) == Subs(Derivative(P[0, 0, u], u), u, 2*t)
"""


@pytest.mark.parametrize("line", lines(IN_TIME + TRANSFORMS_AND_INTEGRALS))
def test_true_claims_are_proved(line):
    assert_proved(in_full(line))


@pytest.mark.parametrize("line", lines(FALSE))
def test_false_claims_are_not_proved(line):
    assert not isinstance(prove(goals(in_full(line))[0], effort=EFFORT), Proof)


def test_a_divisor_under_a_transform_says_nothing_of_a_variable_with_the_same_name():
    assert_not_proved(in_full("Laplace(U[1, t]/t, t, 1)*Piecewise((1, t > 0), (0, True)) == Laplace(U[1, t]/t, t, 1)"))


def test_a_proof_shows_the_transform_of_each_quantity_and_names_its_lemmas():
    proof = prove(goals(in_full("P[i, 0, t] - P[i + 1, 0, t] == f[i + 1, 0, t]/mu"))[0])
    assert proof.method == "Laplace transform"
    assert sum(step.formula is not None and "Laplace" in repr(step.formula) for step in proof.steps) == 3
    assert "uniqueness of the Laplace transform" in {lemma.name for lemma in proof.lemmas}


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("P[i, 0, t] - P[i + 1, 0, t] == f[i + 1, 0, t]/mu", "s == (1 - z)*(mu - lam*z)/z"),
        ("(w^(1/4) - w^(3/4))*(1 + sqrt(w)) == w^(1/4)*(1 - w)", "w^(1/4)*(1 - w)"),
        ("w^(1/4)*sqrt(w) == w/w^(1/4)", "w^(3/4)"),
    ],
)
def test_a_proof_writes_its_terms_as_a_person_would(line, printed):
    steps = prove(goals(in_full(line))[0]).steps
    assert printed in [to_text(step.formula) for step in steps if step.formula is not None]


def random_identity(generator):
    """Two sides that are equal, by one operation applied to a basic fact, and a third that is not equal to them."""
    a, b = generator.randint(0, 3), generator.randint(1, 3)
    sides = generator.choice(
        [
            (f"P[i + {a}, 0, t] - P[i + {a + 1}, 0, t]", f"f[i + {a + 1}, 0, t]/mu", f"f[i + {a + 2}, 0, t]/mu"),
            (f"U[i + {b}, t]", f"(lam/mu)^(i + {b})*U[-i - {b}, t]", f"(lam/mu)^i*U[-i - {b}, t]"),
            (f"F[n + {b}, 0, t]", f"Convolution(F[n, 0, t], f[{b}, 0, t], t)", f"F[n + {b + 1}, 0, t]"),
            (f"P[0, {b}, t]", f"(lam/mu)^{b}*P[{b}, 0, t]", f"(lam/mu)^{b}*P[{b}, 1, t]"),
        ]
    )
    operation = generator.choice(
        ["t^2*({})", "exp(-c*t)*({})", "Integral({}, (t, 0, t))", "Convolution({}, t, t)", "Subs({}, t, c*t)"]
    )
    return [operation.format(side) for side in sides]


@pytest.mark.parametrize("seed", range(12))
def test_random_identities_are_proved_and_their_near_misses_are_not(seed):
    left, right, wrong = random_identity(random.Random(seed))
    assert isinstance(prove(goals(in_full(f"{left} == {right}"))[0], effort=EFFORT), Proof)
    assert not isinstance(prove(goals(in_full(f"{left} == {wrong}"))[0], effort=EFFORT), Proof)
