import pytest

from symrec.tex.document import Prose, latex
from symrec.tex.manuscript import tokenize_formula


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"$a$ \(b\) $$c$$ \[d\] \begin{math}e\end{math} $f$$g$", list("abcdefg")),
        (r"\begin {displaymath}a\end{displaymath}\begin{multline*}b\\c\end{multline*}", ["a", r"b\\c"]),
        (r"\begin{alignat}{2}a&=b\\[2pt]c&=d\\*[1ex]e\end{alignat}", [r"a&=b\\c&=d\\e"]),
        (r"\begin{align}a\\ [1-x]&=b\end{align}", [r"a\\[1-x]&=b"]),
        (r"\begin{IEEEeqnarray}{rCl}a&=&b\end{IEEEeqnarray}", ["a&=&b"]),
        (r"\begin{empheq}[box=\fbox]{align}a&=b\end{empheq}", ["a&=b"]),
        (r"\begin{numcases}{f=}1&a\\2&b\end{numcases}", [r"f=\begin{cases}1&a\\2&b\end{cases}"]),
        (r"$$\eqalign{a&=b\cr&=c}\eqno(3)$$", [r"\begin{aligned}a&=b\\&=c\end{aligned}"]),
        (r"$$\eqalignno{a&=b&(1)\cr c&=d&(2)\cr}$$", [r"a&=b\\c&=d\\"]),
        (r"$\pmatrix{a\cr b}={1\over2}$", [r"\begin{pmatrix}a\\b\end{pmatrix}={1\over2}"]),
        (
            r"$$f=\cases{x&if $x>0$\cr 0&else}$$",
            [r"f=\begin{cases}x&\text{if$x>0$}\\0&\text{else}\end{cases}"],
        ),
        (r"$\root3\of{x}$", [r"\sqrt[3]{x}"]),
        ("\\[a % b $\n + c\\]", ["a+c"]),
        (r"costs \$5, 10\% of $a\%$", [r"a\%"]),
        (r"$a\text{ if $b$}$ $c$", [r"a\text{if$b$}", "c"]),
        (r"$\frac{a}{b$ and $c$", [r"\frac{a}{b", "c"]),
        (r"$a\hspace*{2mm}\kern-.5em b\mkern2mu\phantom{-}{\color{red}c}\textcolor{red}{d}$", ["ab{c}{d}"]),
        (r"\[\resizebox{.9\hsize}{!}{\arraycolsep=2pt\boldmath\(a=b\),}\]", ["a=b,"]),
        (r"\section{On $a$}x\footnote{$b$}\begin{figure}\caption[$z$]{$c$}\end{figure}", list("abc")),
        (r"\begin{tabular}{c@{$z$}c}$a$&\multicolumn{1}{c}{$b$}\end{tabular}", list("ab")),
        (r"\begin{tabular}{l>{$}c<{$}}one&a=b\\ \hline two&c\end{tabular}", ["a=b", "c"]),
        (r"\begin{tikzpicture}\node at ($(a)+(1,0)$) {$x=1$};\end{tikzpicture} ($f(y)$)", ["x=1", "f(y)"]),
        (r"\verb|$z| \url{a%b$c} \lstinline{$z} $a$", ["a"]),
        ("\\begin{verbatim}$z$ % \\end{verbatim}$a$\\begin{comment}\n$z$\\end{comment}", ["a"]),
        (r"\iffalse $z$ \ifx ab $z$\fi $z \iff z$\else $a$\fi $b$", list("ab")),
        (r"$a$\end{document}$z$", ["a"]),
        (r"\deleted{$z$}\replaced{$a$}{$z$}\todo{$z$}", ["a"]),
        (r"$\dsum\limits_k\func{ln}\QTR{bf}{x}$", [r"\sum\limits_k\operatorname{ln}\mathbf{x}"]),
        (r"$\text{\ensuremath{\mu}}$ \lyxdeleted{A}{now}{$z$}\lyxadded{A}{now}{$b$}", [r"\text{$\mu$}", "b"]),
        (
            "$α−β×γ≤Ω\u00a0\u2009ε≠ϵ∈ℝ$",
            [r"\alpha-\beta\times\gamma\le\Omega\varepsilon\ne\epsilon\in\mathbb{R}"],
        ),
        ("$x⁻¹²+y₁+½+√(a+1)+𝑧+p\u0302+a\u200bb$", [r"x^{-12}+y_{1}+\frac{1}{2}+\sqrt{(a+1)}+z+\hat{p}+ab"]),
    ],
)
def test_formulas_are_found_as_printed(read, maths, body, expected):
    assert maths(read(body)) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("Let $a=1 and then take $b=2$ so that $c=3$.", [None, "b=2", "c=3"]),
        ("Let $a=1$ and then take $b=2 so that $c=3$.", ["a=1", None, "c=3"]),
        ("Let $a=1$ and then take b=2$ so that $c=3$.", ["a=1", None, "c=3"]),
        ("It costs $5.\n\nThen $b=2$.", [None, "b=2"]),
        ("\\[a=1\n\nThen $b=2$.", [None, "b=2"]),
        (r"\begin{equation}a=1 \begin{equation}b=2\end{equation}", [None, "b=2"]),
        (r"\begin{proof}\(a=1\end{proof} $b=2$", [None, "b=2"]),
        ("\\begin{align}a=1\\end{equation}\n\nThen $b=2$.", [None, "b=2"]),
        ("\\begin{equation}a=1\n\nSo we have $b=2$ here.\n\nAnd $c=3$.", [None, "b=2", "c=3"]),
        ("\\begin{equation}a=\n\n1\\end{equation}", ["a=1"]),
    ],
)
def test_an_unclosed_formula_costs_only_itself(read, maths, body, expected):
    assert maths(read(body)) == expected


def test_positions_show_what_the_author_typed(read, formulas):
    document = read("\n\n\\[ \\f{a}\n = b \\]", r"\newcommand\f[1]{#1^2}")
    assert document.locate(formulas(document)[0].tokens) == ("main.tex", 3, 4, "\\f{a}\n = b")


def test_prose_keeps_words_and_references(read):
    document = read(r"By \emph{Lemma}~\ref{a} and \eqref{b}\cite[p.~2]{c}, G\"odel has $x$ too.")
    words = [item.text for item in document.items if isinstance(item, Prose)]
    assert words == [r"By Lemma \ref{a} and (\ref{b}), Gödel has ", " too. "]


def test_only_live_comments_count(read):
    document = read(
        "$a % symrec: assume a > 0\n$\n  %% symrec: two\n\\iffalse\n% symrec: off\n\\fi \\% symrec: text\n"
        "\\begin{verbatim}\n% symrec: code\n\\end{verbatim}\\end{document}\n% symrec: late\n"
    )
    assert [(c.text, c.line, c.alone) for c in document.comments] == [
        ("assume a > 0", 1, False),
        ("two", 3, True),
    ]


def test_a_file_needs_no_preamble(read, maths):
    assert maths(read("\\def\\a{x}$\\a=1$\n\\bye $z$", None)) == ["x=1"]


def test_the_preamble_is_not_audited_but_its_abstract_is(read, maths):
    assert maths(read("$b$", r"\newcolumntype{C}{>{$}c<{$}}\affil{$^1$}\thing{$z$}\abstract{$a$}")) == [
        "a",
        "b",
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a = b", "a = b"),
        ("$a = b$", "a = b"),
        (r"\[a = b\]", "a = b"),
        (r"\begin{align} a &= b \label{x}\end{align}", "a &= b"),
        ("$a$ for $b$", r"a\text{ for }b"),
        (r"a \text{ if $b$}", r"a \text{ if $b$}"),
        ("a % a remark\n= b", "a = b"),
    ],
)
def test_a_bare_formula(text, expected):
    assert latex(tokenize_formula(text).tokens) == expected


@pytest.mark.parametrize(
    "text", ["x = 50%", "7 % 2 = 1", "$x", r"\input{other} = 1", r"\def\a{\a}\a", "{" * 500]
)
def test_a_bare_formula_is_refused_rather_than_cut_short(text):
    assert tokenize_formula(text).refused


def test_a_bare_formula_can_use_a_documents_macros(read):
    assert latex(tokenize_formula(r"\e>0", read("", r"\def\e{\varepsilon}")).tokens) == r"\varepsilon>0"


def test_an_arrow_between_formulas_is_a_word(read, maths):
    document = read(r"$2x = 2$ $\Rightarrow$ $x = 1$")
    assert maths(document) == ["2x=2", "x=1"]
    assert document.items[1].text.strip() == "implies"
