import os
import re
import shutil
import subprocess

import pytest

PREAMBLE = r"""\usepackage{amsmath,amsthm}
\newtheorem{thm}{Theorem}[section] \newtheorem{lem}[thm]{\protect\lemmaname} \newtheorem{dfn}{Definition}
\providecommand{\lemmaname}{Lemma} \newtheorem*{rem}{Remark}"""
BODY = r"""
\section{One}\label{s1} \begin{equation}a\label{e1}\end{equation}
\begin{align}a\label{e2}\\b\nonumber\\c\tag{A}\label{eA}\\\begin{aligned}d\\e\end{aligned}\label{e3}\end{align}
\begin{equation*}a\end{equation*} \begin{eqnarray}a\label{e4}\nonumber\\b\end{eqnarray}
\begin{subequations}\label{e5}\begin{gather}a\label{e5a}\\b\label{e5b}\end{gather}\end{subequations}
\begin{multline}a\\b\label{e6}\end{multline}
\begin{thm}\label{t1}x\end{thm} \begin{rem}x\end{rem}
\begin{lem}[Big]\begin{enumerate}\item\begin{equation}L\label{e7}\end{equation}\end{enumerate}
\label{l1}\end{lem}
\begin{proof}$P$\end{proof} \begin{dfn}\label{d1}x\end{dfn}
\section*{Aside} \section{Two}\subsection{Sub}\label{s21}
\numberwithin{equation}{section}\setcounter{equation}{0}
\begin{equation}a\label{e21}\end{equation} \begin{lem}\label{l2}x\end{lem}
\begin{proof}[Proof of Theorem~\ref{t1}]$Q$\end{proof}
\begin{figure}\caption{x}\label{f1}\end{figure} \begin{table}\caption{x\label{b1}}\end{table}
\appendix\section{More}\label{sA} \begin{equation}a\label{eA1}\end{equation} \begin{thm}\label{tA}x\end{thm}
\renewcommand{\theequation}{S\roman{equation}}\addtocounter{equation}{2}\begin{equation}a\label{eS}\end{equation}
"""


@pytest.mark.skipif(not shutil.which("pdflatex") and not os.environ.get("CI"), reason="needs pdflatex")
def test_numbers_agree_with_latex_itself(read, tmp_path):
    document = read(BODY, PREAMBLE)
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "main.tex"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    printed = dict(re.findall(r"\\newlabel\{(\w+)\}\{\{+([^{}]*)", (tmp_path / "main.aux").read_text()))
    assert len(printed) == 23
    assert {label.name: label.number for label in document.labels} == printed


def test_places_are_named_as_the_paper_prints_them(read, formulas):
    document = read(BODY, PREAMBLE)
    places = {
        formula.tokens[0].text: document.place(formula.scopes, formula.tags[0].number if formula.tags else "")
        for formula in formulas(document)
    }
    assert places["L"] == "Lemma 1.2, equation (7)"
    assert places["P"] == "Proof of Lemma 1.2"
    assert places["Q"] == "Proof of Theorem 1.1"
    assert places["a"] == "Appendix A, equation (Siv)"


def test_a_tag_covers_its_own_row(read, formulas):
    (formula,) = formulas(read(r"\begin{align}a\\b\notag\\c\label{x}\end{align}"))
    covered = [
        ("".join(t.text for t in formula.tokens[tag.first : tag.last]), tag.number) for tag in formula.tags
    ]
    assert covered == [("a", "1"), ("c", "2")]


@pytest.mark.parametrize(("body", "numbers"), [(r"$$a\eqno(2.1)$$", ["2.1"]), (r"\[a\tag*{B}\]", ["B"])])
def test_numbers_given_by_hand(read, formulas, body, numbers):
    assert [tag.number for tag in formulas(read(body))[0].tags] == numbers


def test_no_number_is_guessed_for_a_theorem_that_the_class_defines(read, formulas):
    document = read(r"\begin{lemma}$a$\end{lemma}")
    assert document.place(formulas(document)[0].scopes) == "Lemma"


def test_no_number_is_guessed_after_a_missing_chapter(read, formulas):
    document = read(r"\begin{equation}a\end{equation}\include{gone}\begin{equation}b\label{b}\end{equation}")
    assert [formula.tags[0].number for formula in formulas(document)] == ["1", ""]
