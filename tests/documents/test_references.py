import pytest

from symrec.tex.manuscript import read_manuscript
from symrec.tex.references import reference_slips

PREAMBLE = r"\newtheorem{lem}{Lemma}\newtheorem{thm}{Theorem}\newtheorem{ass}{Assumption}"
TARGETS = r"""\section{S}\label{sec} \begin{lem}\label{lem}x\end{lem} \begin{thm}x\label{thm}\end{thm}
\begin{ass}\label{ass}x\end{ass} \begin{equation}a\label{eq:share}\end{equation} \[b\label{bare}\]
\begin{figure}\caption{x}\label{fig}\end{figure} \begin{exotic}\label{other}\end{exotic}
"""


@pytest.mark.parametrize(
    ("text", "source", "repair"),
    [
        (r"by Lemma~\ref{eq:share}", r"Lemma~\ref{eq:share}", r"equation~(\ref{eq:share})"),
        (r"by Lemma \ref{thm}", r"Lemma \ref{thm}", r"Theorem~\ref{thm}"),
        (r"Lemmas \ref{lem} and \ref{thm}", r"\ref{thm}", r"Theorem~\ref{thm}"),
        (r"see Table \ref{fig}", r"Table \ref{fig}", r"Figure~\ref{fig}"),
        (r"see Eq.~\ref{sec}", r"Eq.~\ref{sec}", r"Section~\ref{sec}"),
        (r"the constraint (\ref{lem})", r"constraint (\ref{lem})", r"Lemma~\ref{lem}"),
        (r"by \eqref{lem}", r"\eqref{lem}", r"Lemma~\ref{lem}"),
        (r"by \eqref{eq:shares}", r"\eqref{eq:shares}", r"\eqref{eq:share}"),
        (r"\iffalse\label{gone}\fi\cref{lem,gone}", r"\cref{lem,gone}", None),
        ("% \\label{gone}\n\\ref{gone}", r"\ref{gone}", None),
        (r"by \eqref{bare}", r"\eqref{bare}", None),
        (r"\begin{equation}c\label{eq:share}\end{equation}\ref{eq:share}", r"\label{eq:share}", None),
    ],
)
def test_a_slip_is_found(read, text, source, repair):
    (slip,) = reference_slips(read(TARGETS + text, PREAMBLE))
    assert (slip.source, slip.repair, slip.line) == (source, repair, 4 + text.count("\n"))


@pytest.mark.parametrize(
    "text",
    [
        r"Lemma \ref{lem}, Theorem~\eqref{thm}, Theorem (\ref{thm}), Fig.~\ref{fig}, Appendix \ref{sec}",
        r"Bayes' theorem \ref{eq:share}, the lemma (\ref{eq:share}), Definition \ref{eq:share}",
        r"This proves the lemma. \ref{eq:share} follows, as does Theorem \ref{thm} and \ref{eq:share}.",
        r"condition (\ref{ass}), as shown before (\ref{lem}), the figure (\ref{fig})",
        r"Lemma \ref{other}, \pageref{LastPage}, \pageref{bare}",
        r"\begin{box}[label=code]\end{box}\ref{code} \mylabel{own}\ref{own}",
        r"\input{gone}\ref{elsewhere}",
        r"\externaldocument{si}\ref{elsewhere}",
        r"\section{T} Words. \problem\label{p} Example \ref{p}",
        r"\newcommand\unused[1]{\ref{#1}\ref{nowhere}}",
    ],
)
def test_sound_references_are_not_accused(read, text):
    assert reference_slips(read(TARGETS + text, PREAMBLE)) == []


def test_a_chapter_alone_may_refer_to_others(read):
    assert reference_slips(read(r"See \ref{elsewhere}.", None)) == []


def test_the_swapped_labels_of_the_records_paper(paper, tmp_path):
    slips = reference_slips(read_manuscript(paper))
    assert [slip.line for slip in slips] == [588, 588]
    lines = paper.read_text(encoding="utf-8").split("\n")
    for slip in slips:
        lines[587] = lines[587].replace(slip.source, slip.repair, 1)
    (tmp_path / "mended.tex").write_text("\n".join(lines), encoding="utf-8")
    assert reference_slips(read_manuscript(tmp_path / "mended.tex")) == []


def test_the_other_manuscripts_have_one_slip(shared, formulas):
    paths = ["coop", "glynatsi", "knight", "holsinger/genetic-structure.tex", "holsinger/quant-evolution.tex"]
    documents = [read_manuscript(shared / "manuscripts" / path) for path in paths]
    assert not [f for document in documents for f in formulas(document) if f.refused]
    (slip,) = [slip for document in documents for slip in reference_slips(document)]
    assert documents[1].files[slip.file].count(slip.source) == 2
