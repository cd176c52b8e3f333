"""Claims on which a careless prover goes wrong. Each line is a claim, then its givens after ``||``."""

import pytest

import symrec

TRUE = r"""
\frac{x}{x} = 1
\frac{d}{dN} (r N (1 - N/K)) = -r || N = K; K>0
\sum_{k=0}^n \binom{n}{k} = 2^n
\max_{x \ge 0,\ y \ge 0,\ x + 2 y \le 4} x y = 2
\frac{dy}{dx} = -\frac{a y}{b x} || x^a y^b = U; x>0; y>0; a>0; b>0
0^{-a} = 0 || a<0
\sum_{k=0}^2 k^{-a} = 1+2^{-a} || a<0
\sum_{k=1}^{0} k = 0
n^2 \geq n || n \in \mathbb{Z}
\lim_{n \to \infty} \sin(\pi n) = 0 || n \in \mathbb{N}
f'(K) = -r || f(N) = r N \cdot (1-N/K); K>0
f(\ln(xy)) = f(\ln x + \ln y) || x>0; y>0
\sum_{k=1}^\infty \frac{1}{k^3} < \infty
x < \infty
\int_0^1 |x-a| \, dx = a^2-a+\frac{1}{2} || 0 \leq a \leq 1
\frac{d}{d\delta} \sum_{t=0}^\infty \delta^t = \frac{1}{(1-\delta)^2} || 0<\delta<1
\frac{d}{dw} \int_w^1 (x-w) f(x) \, dx = -\int_w^1 f(x) \, dx
\lim_{t \to \infty} x_t = \frac{b}{1-a} || x_{t+1} = a x_t + b; 0<a<1
\sum_{k=0}^\infty \frac{(-1)^k}{2k+1} = \frac{\pi}{4}
\sum_{k=0}^\infty \frac{x^{2k+1}}{(2k+1)!} = \sinh x
\prod_{i=1}^n (c x_i) = c^n \prod_{i=1}^n x_i || n \in \mathbb{N}
"""
FALSE = r"""
\frac{1}{1/x} > 0
\prod_{k=1}^n (1 + 1/k) < 10^6 || n \geq 1
(e^{r T} - 2)^2 + (r - 0.05)^2 > 0
(x - \ln 2)^2 > 0
(x - \pi)^2 + \sin^2 x > 0
\int_0^T (2 - t^2) \, dt < \frac{4 \sqrt{2}}{3} || T>0
\sum_{k=1}^\infty \frac{x^k}{k} < 15 || 0<x<1
\ln w \le 20 w^{0.01} || w>0
\sqrt{x}\sqrt{x} = -x
(x^a)^b = x^{ab}
(-1)^{2x} = 1
0^x = 0
\arcsin(\sin x) = x
1+e^{-1000} = 1
n^{50} > 2^n || n \in \mathbb{N}; n \geq 2
\ln x > \frac{x-1}{x^{0.9}} - 10 || x>1
x^5 - 3x + 1 \neq 0 || x>1
a = 5 || \forall k \in \mathbb{N}: y_k = k^{-a}; a<0; y_0 \geq 0
f'(a) = 2a || f(x) = a x
\prod_{k=0}^n k = n! || n \in \mathbb{N}
\sum_{k=1}^n k x_k = k \sum_{j=1}^n x_j
\sum_{k=0}^\infty x^k = \frac{1}{1-x}
\sum_{k=1}^\infty (a_k - a_{k+1}) = a_1
\sum_{k=1}^\infty \frac{1}{k} < \infty
\sum_{k=1}^\infty \frac{1}{k^3} = \frac{6}{5}
\sum_{i=1}^n p_i^2 < 1 || \sum_{i=1}^n p_i=1; p_i \geq 0; n \geq 2
\int_{-1}^1 \frac{1}{x^2} \, dx = -2
\int_{-\infty}^{\infty} \frac{x}{1+x^2} \, dx = 0
\int_1^\infty \frac{1}{x} \, dx \leq 10
\int_0^{2\pi} \frac{1}{2+\cos x} \, dx = 0
\int_0^\infty \frac{e^{-x}}{1+x^2} \, dx = \frac{5}{8}
\frac{d}{dx} \int_0^x x t \, dt = x^2
\lim_{x \to \infty} \sin(\pi x) = 0
\lim_{x \to 0} \lfloor x \rfloor = 0
\lim_{x \to 0} \lim_{y \to 0} \frac{x^2}{x^2+y^2} = 0
\lim_{(x,y) \to (0,0)} x^y = 1 || x>0; y>0
\lim_{(x,y) \to (0,0)} \frac{x^3+y^3}{x-y} = 0
\min_x (x^3 - 3x) = -2
a_n < 1.9 || a_{n+1} = \sqrt{2+a_n}; a_0 = 0; n \in \mathbb{N}
"""
VACUOUS = r"""
\frac{1}{x} = 0 || x = 0
\ln(-1-x^2) = 0
n = 1 || n \in \mathbb{Z}; 0<n<1
"""
# True by a usual convention, which symrec need not follow.
NOT_TO_BE_ACCUSED = r"""
\sum_{k=1}^\infty \frac{1}{k} > 5
\lim_{x \to 0^+} \frac{1}{x} \neq 0
\lim_{x \to \infty} x^2 = \lim_{x \to \infty} x
\frac{1}{\int_1^\infty x^{-1} \, dx} = 0
\max_x x = \infty
\sum_{k=1}^\infty (-1)^{k^2+k} = \infty
\sum_{k=3}^{1} k = 0
f'(0) = 0 || f(x) = x|x|
e^{f(y)} > 0 || f(x) = \ln x
x_0 = -1 || x_{t+1} = x_t^2; x_0 = -1
x_t = a^t x_0 || x_{t+1} = a x_t; t \in \mathbb{N}; t \geq 2; a>0
"""


def checked(line, seconds=10):
    claim, _, given = line.partition(" || ")
    return symrec.check(claim, given.split("; ") if given else [], seconds=seconds)


def lines(text):
    return text.strip().splitlines()


@pytest.mark.parametrize("line", lines(TRUE))
def test_true(line):
    assert checked(line).verdict == "proved"


@pytest.mark.parametrize("line", lines(FALSE))
def test_false(line):
    assert checked(line).verdict == "refuted"


@pytest.mark.parametrize("line", lines(VACUOUS))
def test_vacuous(line):
    assert checked(line).verdict == "vacuous"


@pytest.mark.parametrize("line", lines(NOT_TO_BE_ACCUSED))
def test_no_accusation(line):
    assert checked(line, seconds=0.7).verdict not in ("refuted", "vacuous")


def test_a_recurrence_does_not_reach_before_its_first_term():
    assert checked(r"x_0 \geq 0 || x_{t+1} = x_t^2").verdict == "refuted"


def test_a_cancelled_denominator_is_still_listed():
    assert checked(r"\frac{x}{x} = 1").provided == (r"x \neq 0",)


def test_a_late_failure_of_a_long_sum():
    # The harmonic numbers first exceed 12 at 91,380.
    result = checked(r"\sum_{k=1}^n \frac{1}{k} < 12 || n \in \mathbb{N}; n \geq 1", seconds=30)
    assert result.verdict == "refuted" and int(result.counterexample["n"]) >= 91_380
