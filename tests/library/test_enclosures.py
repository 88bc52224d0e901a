import pytest
from flint import arb, ctx


def test_the_printed_ball_holds_the_value(command):
    run = command("eval", "f(x)", "--at", "x=pi/4", "--define", "f(u) = sin(u)", "--digits", "60")
    with ctx.workprec(400):
        printed = arb(run.out)
        assert run.status == 0 and printed.contains(arb(0.5).sqrt()) and printed.rad() < 1e-59


@pytest.mark.parametrize(
    ("words", "status", "out"),
    [
        (["2^10"], 0, "1024\n"),
        (["-x/3", "--at", "x=1", "--digits", "3"], 0, "[-0.333 +/- 3.34e-4]\nexactly -1/3\n"),
        (["Expectation(y, y, F)", "--at", "F=Erlang(4, 2)"], 0, "2\n"),
        (["Sum(1/k, (k, 1, oo))"], 0, "oo\n"),
        (["exp(I)", "--digits", "2"], 0, "[0.54 +/- 3.03e-4] + [0.84 +/- 1.48e-3]*I\n"),
        (["Transition(-1, 0, 1, 1, 1)"], 1, "undefined: a state or an order is negative\n"),
    ],
)
def test_kinds_of_value(command, words, status, out):
    run = command("eval", *words)
    assert (run.status, run.out) == (status, out)


def test_an_estimate_says_so(command):
    assert "not a proved bound" in command("eval", "Limit(n/factorial(n)^(1/n), n, oo)", "--digits", "8").out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["x + 1"], "give it a value with --at"),
        (["x", "--at", "x"], "--at"),
        (["x", "--at", "x=1", "--at", "x=2"], "twice"),
        (["x", "--at", "x=y"], "'y' is not declared"),
        (["1", "--digits", "0"], "not a positive"),
        (["1", "--digits", "9999999"], "the limit"),
    ],
)
def test_bad_input(command, words, message):
    run = command("eval", *words)
    assert run.status == 2 and message in run.err
