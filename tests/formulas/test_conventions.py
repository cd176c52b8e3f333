"""Claims whose truth turns on a convention: what a letter, a word or a bare logarithm means."""

import pytest

import symrec
from symrec.errors import InputError


@pytest.mark.parametrize(
    ("claim", "given", "verdict"),
    [
        ("i > r", [r"i = r + \pi"], "unknown"),
        ("p q > c q", [r"p q - c q = \pi"], "unknown"),
        (r"\ln w - e < \ln w", [], "unknown"),
        (r"i - \pi = r", [r"i = r + \pi"], "proved"),
        (r"e^\pi > \pi^e", [], "proved"),
        ("A > 3 r^2", [r"A = \pi r^2", "r > 0"], "proved"),
        (r"\sin(x + \pi) = -\sin x", [], "proved"),
        (r"\ln(e x) = 1 + \ln x", [], "proved"),
        (r"\int_1^e (\ln x)^2 dx = e - 2", [], "proved"),
        (r"\log 100 = 2", [], "unknown"),
        (r"\log 8 = 3", [], "unknown"),
        (r"\log 8 = 5", [], "refuted"),
        (r"\frac{d}{dx} \log x = 1/x", [], "proved"),
        (r"\log(x y) = \log x - \log y", [], "refuted"),
        (r"\lim_{n \to \infty} \sin(\pi n) = 0", [], "unknown"),
        (r"\lim_{n \to \infty} \sin(\pi n) = 0", [r"n \in \mathbb{N}"], "proved"),
        (r"\lim_{n \to \infty} \sin(\pi n) = 1", [], "refuted"),
        (r"\lim_{x \to \infty} \sin(\pi x) = 0", [], "refuted"),
        (r"x + 1/x \geq 2 \text{ for positive } x", [], "proved"),
        (r"x^3 > 0 \text{ for negative } x", [], "refuted"),
        (r"x y z < 0 \text{ for positive } x \text{ and } y \text{ and negative } z", [], "proved"),
        (r"x y > 0 \text{ if } x \text{ and } y \text{ are positive}", [], "proved"),
        (r"n^2 \geq n", [r"n \text{ is an integer}"], "proved"),
        (r"2 \text{ apples} + 3 \text{ apples} = 5 \text{ apples}", [], "proved"),
        (r"\sum_{t=0}^\infty 2^{-t} - \sum_{t=0}^\infty 2^{-t} = 0", [], "proved"),
    ],
)
def test_verdict(claim, given, verdict):
    assert symrec.check(claim, given, seconds=3).verdict == verdict


@pytest.mark.parametrize(
    "words", [r"\text{ for large } n", r"\text{ eventually}", r"\text{ for } n \text{ odd}"]
)
def test_words_that_are_not_understood_are_neither_a_factor_nor_dropped(words):
    with pytest.raises(InputError, match="relation"):
        symrec.check(r"n^2 \geq n " + words)


@pytest.mark.parametrize(
    "claim",
    [
        r"\sum_{t=0}^\infty 2^t - \sum_{t=0}^\infty 2^t = 0",
        r"\frac{\sum_{t=0}^\infty 2^t}{\sum_{t=0}^\infty 2^t} = 1",
        r"0 \cdot \int_0^1 \frac{1}{x} dx = 0",
        r"\lim_{x \to 0} 1/x - \lim_{x \to 0} 1/x = 0",
    ],
)
def test_terms_with_no_value_do_not_cancel(claim):
    assert symrec.check(claim, seconds=1).verdict in ("unknown", "refuted")
