"""Feed mutated and random input to the formula reader and the document reader.

    python benchmarks/fuzz.py [SHARED] [--count 5000] [--seed 0]

Each must answer, or refuse with a reason. Any other exception is a failure, and so is an answer that
cannot be printed or that takes more than a few seconds. The formulas of SHARED, if given, are mutated too.
"""

import argparse
import random
import re
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from symrec.api.checks.claims import questions
from symrec.api.checks.statements import interpretations
from symrec.errors import InputError
from symrec.tex.document import Document, Formula, latex
from symrec.tex.learning import learn_notation
from symrec.tex.manuscript import read_manuscript, tokenize_formula
from symrec.tex.printer import to_latex, to_text
from symrec.tex.reading import read_expression, read_signature, read_steps
from symrec.tex.references import reference_slips

SLOW = 3.0
FORMULAS = r"""
x_{k}^{t+1} = 1 - \gamma + \gamma (x_k^t - x_{k-1}^t) \text{ for } 0 < k < K
\frac{\partial f}{\partial y}(x, y^2) = \left. \frac{dg}{dx} \right|_{x = 0} + h''(2x)
\lim_{\substack{(a, b) \to (1, 0) \\ a \neq 1}} \frac{\ln(1 - a)^2}{\sqrt[3]{b}} = \infty
\sum_{i=1}^{n} \sum_{j \neq i} a_{ij} \prod_{k \leq j} (1 + r_k) \geq \int_0^1 e^{-t} \, dt
V(k) = \max_{c \in [0, k]} \{ u(c) + \beta V(k - c) \}, \quad k > 0
f(x) = \begin{cases} |x| & \text{if } x < 1 \\ {n \choose 2}! & \text{otherwise} \end{cases}
\begin{pmatrix} a & b \\ c & d \end{pmatrix}^{-1} \begin{pmatrix} x \\ y \end{pmatrix} = (1, 2)
1 + \delta + \delta^2 + \dots \approx 1.5 \times 10^{-3} \pm 2\% \Rightarrow n(n-1) \cdots 1 > 1/2N
(x_1, \dots, x_n) \leq (1, \dots, 1) \land g, l \in \{0, 1, \ldots, n\} \cup \mathbb{R}_{+}
\forall \epsilon > 0 \; \exists \delta : \neg (\mathbb{E}[X | Y] < \bar{\mu^{C}}' \lor \sin 2x = O(x^2))
\begin{aligned} a &:= \underbrace{b}_{0} && \text{by } (1) \\ &= \left[ {d \over 2} \right]_0^1 \end{aligned}
(IC) \quad 0.1\overline{6} \le \dots \le 1e-3 \, \mathrm{m/s^2} + \SI{2}{\kg} \ if \ x \in \mathbb{Z}_{\ge 2}
\E{X | Y} + \partial_x (x - K)^+ \hspace{1cm} \dot k(t) = \genfrac{}{}{}{0}{\exp{-x}}{\sin 30^\circ}
\beta: (0,1) \times \mathbb{N} \to [0, 1)
""".strip().splitlines()
DOCUMENT = r"""\documentclass{article}
\newtheorem{lemma}{Lemma} \newcommand{\half}[1][1]{\frac{#1}{2}} \def\twice#1{#1 + #1} \let\eps\epsilon
\begin{document} \section{One}\label{one} % symrec: assume x > 0
\begin{lemma}\label{two} Let $\eps \in (0,1)$ and \(\twice{x} = 2x\), as in \ref{one}. \end{lemma}
\begin{proof} \begin{align} a &= \half[b] \label{three} \\ &= c \tag{*} \end{align} ($x = 1)$ $$x \eqno(1)$$
\input{part} \end{proof} \verb|$| \[ FORMULA \] \end{document}"""
_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|.", re.DOTALL)
_STRANGE = [
    "0",
    "9^{9^{9}}",
    "999!",
    "{",
    "}",
    "$",
    "#",
    "%",
    "\\",
    "&",
    "\\\\",
    "é",
    "−",
    "\0",
    r"\def\x{\x}\x",
]


def mutated(text: str, stock: Sequence[str], chance: random.Random) -> str:
    """One time in ten it is random tokens, and otherwise a few edits from the text."""
    tokens = _TOKEN.findall(text) if chance.random() < 0.9 else chance.choices(stock, k=chance.randint(1, 25))
    for _ in range(chance.randint(1, 3)):
        first = chance.randrange(len(tokens) + 1)
        last = first + chance.choice((0, 1, 1, 2, 6))
        source = chance.randrange(len(tokens) + 1)
        new = [
            [],
            [chance.choice(stock)],
            [chance.choice(_STRANGE)],
            tokens[source : source + 5],
            tokens[first:last] * 70,
        ]
        tokens[first:last] = chance.choices(new, weights=(6, 8, 3, 4, 1))[0]
    return "".join(token + " " * token[1:].isalpha() for token in tokens)


def read_document(document: Document) -> str:
    notation, outcome = learn_notation(document), "read"
    for formula in (item for item in document.items if isinstance(item, Formula)):
        read_expression(formula, notation)
        read_signature(formula, notation)
        for step in read_steps(formula, notation):
            if bool(step.readings) == bool(step.unread):
                raise AssertionError("a step has neither a reading nor a reason, or has both")
            outcome = outcome if step.readings else "refused"
            for reading in step.readings:
                to_latex(reading.relation), to_text(reading.relation)
    return outcome


def try_formula(text: str) -> str:
    return read_document(Document("", {}, (tokenize_formula(text),)))


def try_claim(text: str) -> str:
    for reading in interpretations(text, ["x > 0"]):
        questions(reading)
    return "read"


def try_manuscript(text: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "paper.tex").write_text(text, encoding="utf-8")
        document = read_manuscript(Path(folder, "paper.tex"))
    reference_slips(document)
    return read_document(document)


def run(
    count: int, seed: int, formulas: Sequence[str] = FORMULAS
) -> tuple[Counter[tuple[str, str]], list[str]]:
    """How often each reader came to each outcome, and an account of each failure."""
    chance = random.Random(seed)
    stock = _TOKEN.findall(" ".join([*FORMULAS, DOCUMENT]))
    readers: dict[str, Callable[[str], str]] = {
        "formula": try_formula,
        "claim": try_claim,
        "manuscript": try_manuscript,
    }
    outcomes, failures = Counter[tuple[str, str]](), []
    for name in chance.choices(list(readers), weights=(5, 3, 1), k=count):
        source = chance.choice(formulas)
        text = mutated(DOCUMENT.replace("FORMULA", source) if name == "manuscript" else source, stock, chance)
        started = time.process_time()
        try:
            outcome = readers[name](text)
        except InputError:
            outcome = "refused"
        except Exception:
            outcome = "failed"
            failures.append(f"{name} {text[:400]!r}\n{traceback.format_exc(limit=-3)}")
        outcomes[name, outcome] += 1
        if time.process_time() - started > SLOW:
            outcomes[name, "slow"] += 1
            failures.append(f"{name} {text[:400]!r} took more than {SLOW:g} s")
    return outcomes, failures


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("shared", nargs="?", type=Path, default=Path("../shared"))
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    sources = [
        path for path in sorted(options.shared.rglob("*.tex")) if b"\\documentclass" in path.read_bytes()
    ]
    items = (item for path in sources for item in read_manuscript(path).items)
    real = [latex(item.tokens) for item in items if isinstance(item, Formula) and item.display]
    outcomes, failures = run(options.count, options.seed, FORMULAS * (len(real) // len(FORMULAS) + 1) + real)
    print(*failures, sep="\n")
    kinds = ("read", "refused", "failed", "slow")
    print(f"{'reader':<12}" + "".join(f"{kind:>9}" for kind in kinds))
    for name in ("formula", "claim", "manuscript"):
        print(f"{name:<12}" + "".join(f"{outcomes[name, kind]:>9}" for kind in kinds))
    sys.exit(any(count for (_, kind), count in outcomes.items() if kind in kinds[2:]))


if __name__ == "__main__":
    main()
