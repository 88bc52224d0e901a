import pytest

from tests.numeric.queue_support import assert_agrees, assert_refuted
from tests.proof.support import lines


@pytest.mark.parametrize(
    "line",
    lines("""
    (M + N)^2 == M^2 + M*N + N*M + N^2
    (M + 2)*(M - 2) == M^2 - 4
    (1 - M*N)^(-1)*M == M*(1 - N*M)^(-1)
    exp(M)*exp(-M) == 1
    exp(M + N) == exp(M)*exp(N) | | M*N == N*M
    Derivative(exp(t*M), t) == M*exp(t*M)
    Norm(M*N) <= Norm(M)*Norm(N)
    Integral((M + u)*N, (u, 0, 1)) == M*N + N/2
    Expectation((M + y)*N, y, Uniform(0, 2)) == M*N + N
    Sum(M^k, (k, 0, oo))*(1 - M) == 1 | | Norm(M) < 1
    """),
)
def test_true_claims_agree(line):
    assert_agrees(line)


@pytest.mark.parametrize(
    "line",
    lines("""
    M*N == N*M
    M == 0 | | M^2 == 0
    exp(M + N) == exp(M)*exp(N)
    (M*N)^(-1) == M^(-1)*N^(-1)
    Norm(M^2) >= Norm(M)^2/100
    conjugate(M) == M
    Integral((M + u)*N, (u, 0, 1)) == N*M + N/2
    """),
)
def test_false_claims_are_refuted(line):
    assert assert_refuted(line).point["M"].startswith("Matrix(")


def test_an_identity_of_two_by_two_matrices_alone_is_refuted():
    assert_refuted("(M*N - N*M)^2*M == M*(M*N - N*M)^2")
