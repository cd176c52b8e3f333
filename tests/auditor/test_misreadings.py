"""What the text says of a name rules out a reading that would give a false verdict."""

import pytest

import symrec


@pytest.fixture
def status(tmp_path):
    """The status of a step that is displayed after some text."""

    def audited(text, step):
        path = tmp_path / "paper.tex"
        body = f"{text}\nTherefore\n\\[ {step} \\]\n"
        path.write_text(f"\\documentclass{{article}}\\begin{{document}}\n{body}\\end{{document}}\n")
        return symrec.audit(path, cache=False).entries[-1].status

    return audited


@pytest.mark.parametrize(
    ("text", "step"),
    [
        (r"Let $0 < \pi < 1$.", r"\pi (1 - \pi) < 0"),
        (r"Let $\pi \in (0, 1)$.", r"\pi^2 > \pi"),
        (r"Let $e \in [0, 1]$.", "e^2 > e"),
        (r"% symrec: assume 0 < \pi < 1", r"\pi^2 > \pi"),
        (r"Let $\pi$ denote the inflation rate.", r"r + \pi > r"),
        ("Let $v$ be a concave function of wealth.", "v(2x + 2y) = 2 v(x + y)"),
        ("Take the cost function $c$.", "c(q_1 + q_2) = c q_1 + c q_2"),
        (r"Let $v : \mathbb{R} \to \mathbb{R}$.", "v(2x + 2y) = 2 v(x + y)"),
        (r"Let $A$ and $B$ be $n \times n$ matrices.", "(A + B)^2 = A^2 + 2 A B + B^2"),
        ("Let $A, B$ be square matrices.", "e^{A + B} = e^A e^B"),
        ("Let $A_1$ and $A_2$ be symmetric, positive definite matrices.", "A_1 A_2 = A_2 A_1"),
        ("Take the Jacobian $J$ and the transition matrix, $P$.", "J P = P J"),
        ("We have $e^{x + y} = e^x e^y$.", r"x^2 \geq x"),
        ("", r"\sum_{t=0}^\infty 2^t - \sum_{t=0}^\infty 2^t = 0"),
        ("", r"\frac{\sum_{t=0}^\infty 2^t}{\sum_{t=0}^\infty 2^t} = 1"),
    ],
)
def test_a_false_step_is_not_proved(status, text, step):
    assert status(text, step) not in ("proved", "supported")


@pytest.mark.parametrize(
    ("text", "step"),
    [
        (r"Let $0 < \pi < 1$.", r"\pi^2 < \pi"),
        (r"Let $\pi \in (0, 1)$ be a probability.", r"\cos(2 \pi) + 1 = 2"),
        (r"Take effort $e \in [0, 1]$.", r"\int_0^\infty e^{-t} dt = 1"),
        (r"Recall that $3 < \pi < 4$.", r"\pi^2 < 10"),
        ("Here $c$ is a function of income.", "c(a + b) = c a + c b"),
        ("Take the value function $V$.", r"V(1 - \delta) = V - \delta V"),
        (
            "In the matrix, $R$ is the reward and $T$ is an entry of the matrix.",
            "(R + T)^2 = R^2 + 2 T R + T^2",
        ),
        ("", r"\log 100 = 2"),
        ("", r"\log 8 = 3"),
        (r"All logarithms are to base 2. Let $H = \log n$ and $n = 8$.", "H = 3"),
        ("", r"\lim_{n \to \infty} \sin(\pi n) = 0"),
    ],
)
def test_a_true_step_is_proved(status, text, step):
    assert status(text, step) == "proved"


def test_a_slip_in_every_base_is_found(status):
    assert status("", r"\log(2x) = \log 2 - \log x") == "suspect"
