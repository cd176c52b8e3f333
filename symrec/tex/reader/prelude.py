"""Definitions that LaTeX, common packages, LyX and Scientific WorkPlace supply, reduced to their meaning."""

from symrec.tex.reader.vocabulary import names

PRELUDE = r"""
\def\thesection{\arabic{section}} \def\thechapter{\arabic{chapter}} \def\thepart{\Roman{part}}
\def\thesubsection{\thesection.\arabic{subsection}}
\def\thesubsubsection{\thesubsection.\arabic{subsubsection}}
\def\theequation{\arabic{equation}} \def\thefigure{\arabic{figure}} \def\thetable{\arabic{table}}
\def\empty{} \def\@empty{} \def\space{ } \let\bgroup={ \let\egroup=} \let\sp=^ \let\sb=_
\def\@gobble#1{} \def\@firstofone#1{#1} \def\@firstoftwo#1#2{#1} \def\@secondoftwo#1#2{#2}
\def\NoValue{} \def\tabularnewline{\\} \def\cr{\\} \def\crcr{\\} \def\endgraf{\par}
\def\texorpdfstring#1#2{#1} \def\mathchoice#1#2#3#4{#1} \def\TextOrMath#1#2{\ifmmode#2\else#1\fi}
\def\equation{\begin{equation}} \def\endequation{\end{equation}}
\def\eqnarray{\begin{eqnarray}} \def\endeqnarray{\end{eqnarray}}
\def\@display#1#2{\ifmmode\begin{#1ed}\def#2{\end{#1ed}}\else\begin{#1}\fi}
\def\align{\@display{align}\endalign} \def\endalign{\end{align}}
\def\gather{\@display{gather}\endgather} \def\endgather{\end{gather}}
\def\displaymath{\[} \def\enddisplaymath{\]}

\def\eqalign#1{\begin{aligned}#1\end{aligned}} \def\displaylines#1{\begin{gathered}#1\end{gathered}}
\def\@grid#1#2{\begin{#1}#2\end{#1}} \def\endcases{\end{cases}}
\def\matrix{\@ifnextchar\bgroup{\@grid{matrix}}{\begin{matrix}}} \def\endmatrix{\end{matrix}}
\def\pmatrix{\@ifnextchar\bgroup{\@grid{pmatrix}}{\begin{pmatrix}}} \def\endpmatrix{\end{pmatrix}}
\def\aligned{\begin{aligned}} \def\endaligned{\end{aligned}}
\def\split{\begin{split}} \def\endsplit{\end{split}}
\def\root#1\of#2{\sqrt[#1]{#2}}

\newcommand\added[2][]{#2} \newcommand\deleted[2][]{} \newcommand\replaced[3][]{#2}
\def\DIFadd#1{#1} \def\DIFdel#1{} \def\DIFaddbegin{} \def\DIFaddend{} \def\DIFdelbegin{} \def\DIFdelend{}
\newcommand\lyxadded[4][]{#4} \newcommand\lyxdeleted[4][]{} \def\lyxmathsym#1{#1}

\def\dsum{\sum} \def\tsum{\sum} \def\dprod{\prod} \def\tprod{\prod} \def\dint{\int} \def\tint{\int}
\def\diint{\iint} \def\tiint{\iint} \def\dbigcup{\bigcup} \def\tbigcup{\bigcup}
\def\dbigcap{\bigcap} \def\tbigcap{\bigcap}
\def\func#1{\operatorname{#1}} \def\limfunc#1{\operatorname{#1}} \def\NEG#1{\not#1}
\def\QATOP#1#2{{#1\atop#2}} \def\QDATOP#1#2{{#1\atop#2}} \def\QTATOP#1#2{{#1\atop#2}}
\def\QOVERD#1#2#3#4{\left#1\frac{#3}{#4}\right#2}
\def\QTR#1#2{\ifmmode\csname math#1\endcsname{#2}\else#2\fi} \def\QTP#1{} \def\TEXTsymbol#1{#1}
\def\TCItag{\tag} \def\FRAME#1#2#3#4#5#6#7#8{\begin{figure}\caption{#5}\label{#6}\end{figure}}
\def\Qcb#1{#1} \def\Qlb#1{#1}
"""

PACKAGES = {
    "physics": r"""
\DeclareDocumentCommand\abs{s m}{\left|#2\right|} \DeclareDocumentCommand\norm{s m}{\left\|#2\right\|}
\DeclareDocumentCommand\qty{g}{\IfValueT{#1}{\left\{#1\right\}}}
\def\pqty#1{\left(#1\right)} \def\bqty#1{\left[#1\right]} \def\vqty#1{\left|#1\right|}
\DeclareDocumentCommand\dd{o g}{\mathrm{d}\IfValueT{#1}{^{#1}}\IfValueT{#2}{#2}}
\def\@order#1{\IfValueT{#1}{^{#1}}}
\DeclareDocumentCommand\dv{s o m g}{%
  \IfValueTF{#4}{\frac{d\@order{#2}#3}{d#4\@order{#2}}}{\frac{d\@order{#2}}{d#3\@order{#2}}}}
\DeclareDocumentCommand\pdv{s o m g g}{\IfValueTF{#5}{\frac{\partial^2#3}{\partial#4\partial#5}}{%
  \IfValueTF{#4}{\frac{\partial\@order{#2}#3}{\partial#4\@order{#2}}}{%
    \frac{\partial\@order{#2}}{\partial#3\@order{#2}}}}}
\def\order#1{O\left(#1\right)} \def\qq#1{\quad\text{#1}\quad} \def\vb#1{\mathbf{#1}}
""",
    "llncs": r"""
\newtheorem{theorem}{Theorem} \newtheorem{lemma}{Lemma} \newtheorem{proposition}{Proposition}
\newtheorem{corollary}{Corollary} \newtheorem{definition}{Definition} \newtheorem{remark}{Remark}
\newtheorem{example}{Example}
""",
    "IEEEtran": r"\def\thesection{\Roman{section}} \def\thesubsection{\thesection-\Alph{subsection}}",
    **dict.fromkeys(
        ("revtex4", "revtex4-1", "revtex4-2"),
        r"\def\thesection{\Roman{section}} \def\thesubsection{\thesection\ \Alph{subsection}}",
    ),
}

STANDARD_INPUTS = names(
    """tcilatex amstex amssym amssym.def epsf epsf.sty psfig psfig.sty xy xypic pictex eplain harvmac
    glyphtounicode miniltx graphicx tikz pstricks"""
)
"""Files of a TeX installation. A manuscript that lacks them is still whole."""
