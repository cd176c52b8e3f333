import random

from symrec.outcomes import Audit, Entry, Verification
from symrec.report import math_commands as known
from symrec.report.latex import audit_latex, verification_latex
from symrec.report.mathml import mathml
from symrec.tex.document import Formula, latex
from symrec.tex.manuscript import read_manuscript
from symrec.verdicts import Status


def listing(formulas):
    return Audit("p.tex", tuple(Entry("p.tex", 1, 1, f, Status.CONDITION, printed=f) for f in formulas))


def test_an_audit_compiles_and_fits_the_page(audit, compile_latex):
    log, text = compile_latex(audit_latex(audit))
    assert "Overfull" not in log
    assert "pk>" not in log  # a bitmap font
    order = ["3 findings", "paper.tex:12", "49/16", "paper.tex:7", "intro is missing", "wrong on purpose"]
    assert sorted(order, key=text.index) == order


def test_a_verification_compiles(verification, compile_latex):
    _, text = compile_latex(verification_latex(verification))
    opening, _, rest = text.partition("Findings")
    assert "did not come out as recorded" in opening
    order = ["lemma-4", "printed-sign", "assumed: a limit"]
    assert sorted(order, key=rest.index) == order


def test_a_long_verification_names_every_result_and_gives_steps_on_request(long_verification, compile_latex):
    _, text = compile_latex(verification_latex(long_verification))
    assert all(f"Title of {result.id}" in text for result in long_verification)
    assert "11/3" in text
    assert "method of" not in text
    assert verification_latex(long_verification, steps=True).count("method of") == len(long_verification)


def test_a_manuscripts_text_commands_nothing(hostile, compile_latex):
    for source in (audit_latex(hostile[0]), verification_latex(hostile[1])):
        assert not any(command in source for command in ("\\input", "\\write", "\\href", "^^"))
        log, text = compile_latex(source)
        assert "private.tex" not in log
        assert "CONFIDENTIAL" not in text
        assert "\\input" in text
        assert "What the verdicts mean" in text


def test_empty_reports_compile(compile_latex):
    for source in (audit_latex(Audit("p.tex", ())), verification_latex(Verification(()))):
        assert "Nothing was checked" in compile_latex(source)[1]


def test_every_known_command_is_typeset_in_both_formats(compile_latex):
    commands = known.SYMBOLS | known.ONE_ARGUMENT | known.TWO_ARGUMENTS | known.IGNORED | set(known.SYNONYMS)
    formulas = [f"z {command}{{A}}{{B}}" for command in sorted(commands)]
    source = audit_latex(listing(formulas))
    assert "textbackslash" not in source
    compile_latex(source)
    assert [f for f in formulas if "\\" in mathml(f).replace(">\\<", "") or "<code>" in mathml(f)] == []


def test_any_soup_of_commands_compiles(compile_latex):
    pieces = r"""
    x 1 ^ _ ' { } { } ( ] [ * & \\ $ # % ~ é α 漢 \frac \sqrt \hat \bar \left \right \over \text \rm \not
    \sum \limits \underbrace \mathbb \boldsymbol \operatorname \quad \, \begin{cases} \end{cases}
    \begin{pmatrix} \end{pmatrix} \begin{split} \odd \par \overset \prime {x^2} {a_1} \substack = , \
    """
    choose = random.Random(0)
    formulas = [" ".join(choose.choices(pieces.split(), k=choose.randint(1, 9))) for _ in range(1500)]
    extremes = [
        "x+" * 2500,
        "x" * 100_000,
        r"\frac{1}{" * 24 + "x" + "}" * 24,
        r"\frac{" + "W" * 2500 + "}{2}",
        r"\hat " * 900,
    ]
    assert "Conclusion" in compile_latex(audit_latex(listing(formulas + extremes)))[1]


def test_real_formulas_are_all_typeset(shared, paper, compile_latex):
    paths = [paper, *(shared / "manuscripts" / name for name in ("coop", "glynatsi", "knight", "holsinger"))]
    items = [item for path in paths for item in read_manuscript(path).items if isinstance(item, Formula)]
    formulas = sorted({latex(item.tokens) for item in items if item.display})
    source = audit_latex(listing(formulas))
    assert source.partition("\\begin{document}")[2].count("\\texttt") == 1  # the manuscript's name
    assert "Overfull" not in compile_latex(source)[0]
    assert [formula for formula in formulas if "<code>" in mathml(formula)] == []
