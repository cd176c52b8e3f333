import os
import shutil
import subprocess

import pytest

from symrec.outcomes import Audit, Declaration, Entry, Erratum, ProofStep, Result, Verification
from symrec.verdicts import Status, Verdict

HOSTILE = (
    "<script>document.title='ran'</script><img src=x onerror=alert(1)> \x1b[2J\x1b]0;t\x07 \u202e "
    r"\input{private} \write18{touch ran} ^^5cinput{private} \href{javascript:alert(1)}{x} "
    r"\end{document} [red]{{7*7}} % # & 漢 é"
)


def program(name):
    path = shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {name}")
    return path


@pytest.fixture(scope="session")
def browser():
    path = program("chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture
def show(browser):
    """Open some HTML in a new page, offline."""
    pages = []

    def run(html, **options):
        pages.append(browser.new_page(offline=True, **options))
        pages[-1].set_content(html)
        return pages[-1]

    yield run
    for page in pages:
        page.close()


@pytest.fixture
def compile_latex(tmp_path):
    """Compile a document beside a file that it must not read. Give TeX's log and the PDF's text."""

    def run(source):
        (tmp_path / "private.tex").write_text("CONFIDENTIAL")
        (tmp_path / "report.tex").write_text(source, encoding="ascii")
        command = [
            program("pdflatex"),
            "-interaction=nonstopmode",
            "-halt-on-error",
            "-no-shell-escape",
            "report.tex",
        ]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="latin-1", check=False)
        assert done.returncode == 0, done.stdout[-1500:]
        command = [program("pdftotext"), "report.pdf", "-"]
        return done.stdout, subprocess.run(
            command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True
        ).stdout

    return run


def entry(line, status, formula, **fields):
    return Entry("paper.tex", line, line, formula, Status(status), read_as=formula, printed=formula, **fields)


@pytest.fixture(scope="session")
def audit():
    wide = r"\frac{" + " + ".join(f"a_{{{n}}} x^{{{n}}}" for n in range(40)) + "}{1 - x} = y"
    entries = (
        entry(3, "definition", r"\bar{w} := p w_1 + (1 - p) w_2", place="Section 1, equation (1)"),
        entry(4, "condition", r"0 < p < 1", place="Section 1"),
        Entry(
            "paper.tex",
            5,
            5,
            r"Lemma \ref{mean}",
            Status.SUSPECT,
            reason="this cites a lemma",
            repair=r"(\ref{mean})",
        ),
        entry(
            7,
            "suspect",
            r"\Delta p = \frac{p (w_1 + \bar{w})}{\bar{w}}",
            reason="one sign away from a theorem",
            repair=r"\Delta p = \frac{p (w_1 - \bar{w})}{\bar{w}}",
            place="Lemma 1",
        ),
        entry(
            9,
            "proved",
            r"\sum_{k=0}^{K-1} x^k = \frac{1 - x^K}{1 - x}",
            provided=(r"x \ne 1",),
            place="Lemma 1",
            rests_on=("the condition $K > 0$",),
            reason="by induction on $K$",
        ),
        entry(
            12,
            "refuted",
            "(a + b)^2 = a^2 + b^2",
            counterexample={"a": "1", "b": "3/4"},
            sides=("49/16", "25/16"),
            repair="(a + b)^2 = a^2 + 2 a b + b^2",
            place="Proof of Lemma 1, equation (2)",
            reason="the sides differ",
        ),
        entry(15, "unknown", wide, reason="out of time", hint="declare the domain of $x$"),
        entry(
            16,
            "unread",
            r"\oddity{x} = \lim_{n \to \infty} \ln \overline{x}_n",
            reason=r"\oddity is not defined",
        ),
        entry(18, "refuted", "1 = 2", dismissed="wrong on purpose"),
    )
    declarations = (Declaration("dismiss", "wrong on purpose", "paper.tex", 18),)
    return Audit(
        "paper.tex", entries, "Selection at one locus", None, declarations, ("paper.tex:2: intro is missing",)
    )


@pytest.fixture(scope="session")
def verification():
    def result(id, *uses, verdict="proved", expected=None, **fields):
        steps = (ProofStep(r"x^2 \ge 0", Verdict.PROVED, "z3"),)
        verdicts = Verdict(verdict), Verdict(expected or verdict)
        return Result(id, f"Title of {id}", r"0 < \beta < 1", *verdicts, uses=uses, steps=steps, **fields)

    typo = Erratum("typo", "The sign of $g$ is wrong.", "No conclusion changes.", "lemma-2")
    return Verification(
        (
            result("lemma-1", rests_on=("induction",)),
            result("lemma-2", "lemma-1"),
            result(
                "theorem-1",
                "lemma-1",
                "lemma-2",
                "lemma-3",
                verdict="conditional",
                rests_on=("assumed: a limit",),
            ),
            result("lemma-3"),
            result("printed-sign", verdict="refuted", erratum=typo, counterexample={"g": "1/2"}),
            result("lemma-4", verdict="unknown", expected="proved", reason="out of time"),
        )
    )


@pytest.fixture(scope="session")
def long_verification():
    """Two theorems, each on its own chain of 15 supporting results, an erratum, and a simulation."""

    def result(id, *uses, verdict=Verdict.PROVED, **fields):
        steps = (ProofStep(r"x^2 \ge 0", Verdict.PROVED, f"method of {id}"),)
        parts = {"given": ("x > 0", "y > x"), "claim": r"\frac{y}{x} > 1", "steps": steps}
        return Result(id, f"Title of {id}", "whole", verdict, verdict, uses=uses, **parts, **fields)

    typo = Erratum("typo", "A sign is wrong.", "No conclusion changes.", "theorem-2")
    witness = {"counterexample": {"x": "1/2"}, "sides": ("7/3", "11/3")}
    return Verification(
        (
            *(
                result(f"{chain}-{n}", *[f"{chain}-{n - 1}"] * (n > 0))
                for chain in ("left", "right")
                for n in range(15)
            ),
            result("theorem-1", "left-14", place="Theorem 1"),
            result("theorem-2", "right-14", place="Theorem 2"),
            result("misprint", verdict=Verdict.REFUTED, place="Theorem 2", erratum=typo, **witness),
            result("simulated", verdict=Verdict.SUPPORTED, place="Figure 1"),
        )
    )


@pytest.fixture(
    scope="session", params=[HOSTILE, f"${HOSTILE}$", rf"x \text{{{HOSTILE}}}"], ids=["bare", "maths", "text"]
)
def hostile(request):
    """An audit and a verification with commands for a browser, a terminal and TeX in every field."""
    text, pair = request.param, (request.param,) * 2
    entries = tuple(
        Entry(text, 1, 1, text, status, text, text, pair, pair, {text: text}, text, pair, text, text, text)
        for status in (Status.REFUTED, Status.UNKNOWN)
    )
    audit = Audit(text, entries, text, text, (Declaration("assume", text, text, 1),), pair)
    step, erratum = ProofStep(text, Verdict.PROVED, text), Erratum("typo", text, text, text)
    results = tuple(
        Result(
            id,
            text,
            text,
            Verdict.UNKNOWN,
            Verdict.PROVED,
            text,
            text,
            pair,
            uses,
            (step,),
            {text: text},
            erratum,
        )
        for id, uses in ((text, ()), ("other", (text,)))
    )
    return audit, Verification(results)
