"""What the givens mean for a variable that a derivative, an integral, a sum, a limit or an extremum varies."""

import pytest

import symrec

SHARES = ["p + q = 1"]


def verdict(claim, given):
    return symrec.check(claim, given, seconds=3).verdict


@pytest.mark.parametrize(
    ("term", "given", "value", "if_constant"),
    [
        (r"\frac{d}{dp}(2pq)", SHARES, "2 - 4p", "2q"),
        (r"\frac{d}{dp}(2pq)", ["1 - p = q"], "2 - 4p", "2q"),
        (r"\frac{d}{dp}(2pq)", ["p = 1 - q"], "2 - 4p", "2q"),
        ("f'(p)", ["f(p) = 2pq", *SHARES], "2 - 4p", "2q"),
        (r"\frac{d}{dq}(pq)", ["q = a - bp"], "p - q/b", "p"),
        (r"\frac{d}{dx}(xy)", ["x + z = 1", "y + z = 3"], "x + y", "y"),
        (r"\int_0^1 y \, dx", ["x + y = 1"], "1/2", "y"),
        (r"\sum_{k=1}^3 y", ["y - 2k = 0"], "12", "3y"),
        (r"\min_{x,y} (x^2 + y^2)", ["x + y = 1"], "1/2", "0"),
        (r"\max_x x(1 - x)", [r"x \in \{0, 1\}"], "0", "1/4"),
        (r"\max_x x(1 - x)", [r"x \in \mathbb{Z}"], "0", "1/4"),
    ],
)
def test_a_given_moves_a_letter_or_limits_a_range(term, given, value, if_constant):
    assert verdict(f"{term} = {value}", given) == "proved"
    assert verdict(f"{term} = {if_constant}", given) == "refuted"


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (r"\frac{d}{dt}(K L) = \dot K L + K \dot L", []),
        (r"\frac{d}{dx}(u v) = u' v + u v'", []),
        (r"\dot Y = \dot K L + K \dot L", ["Y = K L"]),
        (r"\frac{dy}{dx} = -x/y", ["x^2 + y^2 = 1"]),
        (r"\lim_{n \to \infty} (1 - p)^n = e^{-\lambda}", [r"n p = \lambda"]),
        (r"p + q = 1 \implies \frac{d}{dp}(2pq) = 2 - 4p", []),
        (r"\max_p p q = 1/4", ["p = 1 - q"]),
        (r"\max_x x = 1/2", ["u = 2x", r"u \leq 1"]),
        (r"\frac{\partial}{\partial p}(2pq) = 2q", SHARES),
        (r"\frac{d}{dq}(a q - q^2) = 0", ["q = a/2"]),
        (r"\frac{d}{dq}(p q - q^2/2) = 0", ["q = p"]),
        (r"\frac{d}{dK}(K^2 L) = 2Y/K", ["Y = K^2 L"]),
        (r"\arg\max_q (a - q) q = q", ["q = a/2"]),
        ("y' > y", ["y = 2x", "y' = 3x", "x > 0"]),
    ],
)
def test_true_claims(claim, given):
    assert verdict(claim, given) == "proved"


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (r"\frac{d}{dt}(K L) = 0", []),
        (r"\frac{d}{dt}(K L) = \dot K L", []),
        (r"\frac{d}{dx}(x y z) = y z", ["x + y + z = 1"]),
        (r"\frac{d}{dx}(x y) = y", ["x + y = m"]),
        (r"\frac{d}{dx}(x y) + \frac{d}{dy}(x y) = 1", ["x + y = 1"]),
        (r"\frac{\partial}{\partial p}(2pq) = 2 - 4p", SHARES),
        (r"\max_x x(1 - x) = 1/4", ["x = 1"]),
        (r"\min_x x^2 = 0", ["x = y + z", "y > 1", "z > 1"]),
        (r"\min_x \min_y (x^2 + y^2) = 0", ["x + y = 1"]),
        (r"\frac{d}{dx}(x y) = y", [r"x + y = 1 \text{ for } x > 0"]),
        (r"\frac{d}{dx}(x \theta) = \theta", [r"x = 2 \theta"]),
    ],
)
def test_what_turns_on_an_unsaid_dependence_is_not_decided(claim, given):
    assert verdict(claim, given) == "unknown"


def test_a_solved_given_is_shown_with_its_divisor():
    answer = symrec.check(r"\frac{dp}{dq} = -\frac{1}{b}", "q = a - b p")
    assert (answer.verdict, answer.provided, answer.rests_on) == (
        "proved",
        (r"b \neq 0",),
        ("$q = a - b p$",),
    )
    assert "Here $p$ is" in answer.reason
