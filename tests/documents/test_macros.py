import pytest


@pytest.mark.parametrize(
    ("preamble", "body", "expected"),
    [
        (r"\newcommand{\f}[2]{#1+#2}", r"$\f ab=\f{cd}{e}$", ["a+b=cd+e"]),
        (r"\newcommand*\f[2][n]{#2_#1}", r"$\f x\f[m]{y}$", ["x_ny_m"]),
        (r"\newcommand\a{x}\providecommand\a{y}\providecommand\b{z}", r"$\a\b$", ["xz"]),
        (r"\def\f(#1,#2){#2/#1}\def\g#1\stop{[#1]}", r"$\f(ab,cd)\g x+y\stop$", ["cd/ab[x+y]"]),
        (r"\def\f#1ab{(#1)}", r"$\f 1a2ab3$", ["(1a2)3"]),
        (r"\def\a{x}\let\b=\a\def\a{y}", r"$\a\b$", ["yx"]),
        (r"\let\old\phi\let\phi\varphi\let\varphi\old", r"$\phi\varphi$", [r"\varphi\phi"]),
        (r"\let\old\left\renewcommand\left{\mathopen{}\old}", r"$\left(a\right)$", [r"\left(a\right)"]),
        (r"\DeclareMathOperator{\V}{Var}", r"$\V(x)$", [r"\operatorname{Var}(x)"]),
        (r"\DeclarePairedDelimiter\ab{|}{|}", r"$\ab*{x}\ab[\big]{y}$", [r"\left|x\right|\left|y\right|"]),
        (r"\DeclarePairedDelimiterX\ip[2]{(}{)}{#1,#2}", r"$\ip{a}{b}$", [r"\left(a,b\right)"]),
        (
            r"\NewDocumentCommand\f{s O{1} o m}{\IfBooleanT{#1}{-}#2\IfNoValueTF{#3}{}{^#3}#4}",
            r"$\f{a}\f*[2][3]b$",
            ["1a-2^3b"],
        ),
        (
            r"\NewDocumentCommand\E{e{_} d()}{E\IfValueT{#1}{_#1}\IfValueT{#2}{[#2]}}",
            r"$\E_t(x)\E$",
            ["E_t[x]E"],
        ),
        (r"\def\be{\begin{equation}}\def\ee{\end{equation}}", r"\be a\ee", ["a"]),
        (r"\newcommand\eq[1]{\begin{align}#1\end{align}}", r"\eq{a&=b}", ["a&=b"]),
        (
            r"\newenvironment{eq}{\equation\aligned}{\endaligned\endequation}",
            r"\begin{eq}a\end{eq}$b$",
            [r"\begin{aligned}a\end{aligned}", "b"],
        ),
        (r"\newenvironment{m}[1]{\left#1}{\right)}", r"$\begin{m}(a\end{m}$", [r"\left(a\right)"]),
        (r"\NewEnviron{eq}{\[\BODY=0\]}", r"\begin{eq}a\end{eq}", ["a=0"]),
        (r"\excludecomment{draft}", r"\begin{draft}$z$\end{draft}$a$", ["a"]),
        (r"\newcommand\m{\ensuremath{\mu}\xspace}", r"\m and $\m=1$", [r"\mu", r"\mu=1"]),
        (r"\def\a{x}", r"{\def\a{y}$\a$}$\a$\begin{center}\def\a{z}\end{center}$\a$", ["y", "x", "x"]),
        (r"\def\a{x}", r"{\def\a{w}\global\long\def\a{y}}$\a$ $\gdef\a{z}$ $\a$", ["y", "z"]),
        (r"\def\a{x}\edef\a{\a y}", r"$\a$", ["xy"]),
        (r"\def\a{1+x}\def\b{1+y}", r"$\frac\a\b\a$", [r"\frac{1+x}{1+y}1+x"]),
        (r"\def\m#1{\expandafter\def\csname v#1\endcsname{\bar#1}}\m x", r"$\vx$", [r"\barx"]),
        (r"\def\m#1{\def\n##1{#1##1}}\m a", r"$\n b$", ["ab"]),
        (r"\newif\iflong\longtrue\newif\ifdraft", r"\iflong$a$\else$z$\fi\ifdraft$z$\fi", ["a"]),
        (
            r"\def\f#1{\ifx&#1&a\else b\fi\ifx\relax#1\relax c\fi\if\relax#1\relax d\fi}",
            r"$\f{}\f x$",
            ["acdb"],
        ),
        (
            r"\def\blind{1}",
            r"\if0\blind $z$\fi\ifnum\blind=1 $a$\fi\ifcase\blind $z$\or$b$\else$z$\fi",
            ["a", "b"],
        ),
        (r"\newcommand\f[1][]{\ifthenelse{\equal{#1}{}}{p}{p_#1}}", r"$\f\f[1]$", ["pp_1"]),
        (r"\makeatletter\def\f{\@ifstar\@a\@b}\def\@a{a}\def\@b{b}\makeatother", r"$\f*\f$", ["ab"]),
        (r"\def\indep{\mathpalette\x\y}", r"$a\indep b$", [r"a\indepb"]),
        (r"\usepackage{physics}", r"$\dv[2]{f}{x}=\abs{y}$", [r"\frac{d^{2}f}{dx^{2}}=\left|y\right|"]),
        (r"\def\f#1{\ifdim#1>0pt a\else b\fi}", r"$\f1$ $c$", [None, "c"]),
        (r"\def\f#1{#1}", "$\\f{a$\n\n$c$", [None, "c"]),
        (r"\def\eq{\global\advance\n by1 \eqno(\the\n)}", r"$$a\eq$$", ["a"]),
        (r"\def\framed#1{\hrule\[#1\]\hrule}", r"\framed{a}", ["a"]),
        (r"\def\be{$$}\def\ee{$$}", r"\be a\eqno(1)\ee $b$", ["a", "b"]),
        (r"\def\({\left(}\def\){\right)}\def\[{\left[}", r"$\(a\)\[b$", [r"\left(a\right)\left[b"]),
        (r"\let\[\equation\let\]\endequation", r"\[a\]", ["a"]),
        (r"\newcommand\import{M}", r"$\import$", ["M"]),
        ("", r"$$\align a&=b\endalign$$", [r"\begin{aligned}a&=b\end{aligned}"]),
        ("", r"$a \or b$ $c \if x>0$ \iffalse $d$", [None, None, "d"]),
        ("", r"$\undefined+1$", [r"\undefined+1"]),
    ],
)
def test_macros_expand_as_in_tex(read, maths, preamble, body, expected):
    assert maths(read(body, preamble)) == expected


def test_packages_and_classes_beside_the_manuscript_define_macros(read, maths):
    files = {
        "own.cls": r"\LoadClass{article}\def\section{\@startsection}\newcommand\a{x}\def\ln{\qop o{ln}} $z$",
        "defs.sty": r"\RequirePackage{more}\def\b{\my@b}\def\my@b{y}"
        r"\DeclareOption{o}{\def\b{z}}\endinput\def\a{z}",
        "more.sty": r"\RequirePackage{defs}\def\c{w}",
    }
    document = read(r"\section{A}$\a\b\c\ln$", r"\documentclass{own}\usepackage[o]{amsmath,defs}", files)
    assert maths(document) == [r"xyw\ln"]
    assert document.place(document.items[-1].scopes) == "Section 1"
    assert document.complete


DOUBLING = r"\def\a{xx}" + "".join(
    rf"\def\{b}{{\{a}\{a}\{a}\{a}}}" for a, b in zip("abcdefghijklmnop", "bcdefghijklmnopq", strict=True)
)


@pytest.mark.parametrize(
    ("preamble", "formula"),
    [
        (r"\def\a{\a}", r"\a"),
        (r"\def\a{x\a\a}", r"\a"),
        (r"\def\a#1{\a{#1#1}}", r"\a x"),
        (r"\def\a#1{#1#1}", r"\a\a"),
        (r"\def\a{\csname\a\endcsname}", r"\a"),
        (r"\def\a{\expandafter\a\a}", r"\a"),
        (DOUBLING, r"\q"),
        ("", "{" * 5000 + "x" + "}" * 5000),
        ("", "x+" * 30_000),
    ],
    ids=range(9),
)
def test_a_formula_past_a_limit_is_refused_alone(read, maths, formulas, preamble, formula):
    document = read(f"$u=1$ ${formula}$ $v=2$", preamble)
    assert maths(document) == ["u=1", None, "v=2"]
    assert "limit" in formulas(document)[1].refused


def test_an_endless_macro_in_the_text_is_a_warning(read, maths):
    document = read(r"\a $v=2$", r"\def\a{\a}")
    assert maths(document) == ["v=2"]
    assert "limit" in document.warnings[0]
