from hypothesis import given, settings
from hypothesis import strategies as st

from symrec.tex.document import Formula
from symrec.tex.manuscript import read_manuscript, tokenize_formula
from symrec.tex.references import reference_slips

PIECES = r"""
$ $$ \[ \] \( \) { } { } [ ] & \\ # #1 % ^ _ a bc 1 é ² √ ( \a \b \def \let \newcommand \edef \csname
\endcsname \expandafter \iffalse \ifx \if \ifnum \ifcase \or \else \fi \begin \end \begin{align}
\end{align} \begin{lemma} \end{lemma} \begin{proof} \end{proof} \begin{document} \end{document}
\begin{subequations} \end{subequations} \begin{itemize} \item \end{itemize} \section \label \ref \tag
\eqno \eqalignno \cr \cases \input \text \frac \ensuremath \footnote \caption \newenvironment
\newtheorem \NewDocumentCommand \resizebox \kern \verb \usepackage \begin{tikzpicture} \begin{tabular}
\end{tabular} \begin{numcases} \title \appendix \excludecomment
"""
soup = st.lists(st.sampled_from([*PIECES.split(), " ", "\n", "\n\n", "\\", "\u0302"]), max_size=30).map(
    "".join
)


@settings(max_examples=400)
@given(soup)
def test_any_text_is_read_with_true_positions(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "soup.tex"
    path.write_text(text, encoding="utf-8")
    document = read_manuscript(path)
    reference_slips(document)
    tokenize_formula(text)
    for formula in (item for item in document.items if isinstance(item, Formula)):
        assert formula.tokens
        for token in formula.tokens:
            assert token.text
            assert token.line == text.count("\n", 0, token.start) + 1
