"""What the reader knows about LaTeX's own commands and environments."""


def names(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


def commands(listed: str) -> frozenset[str]:
    return frozenset("\\" + name for name in listed.split())


def _signatures(**groups: str) -> dict[str, str]:
    return {command: signature for signature, listed in groups.items() for command in commands(listed)}


ROW_NUMBERED = names("align alignat xalignat xxalignat flalign gather eqnarray IEEEeqnarray numcases")
DISPLAYS = ROW_NUMBERED | names("equation multline displaymath dmath empheq")
MATH_ENVIRONMENTS = DISPLAYS | {"math"}
DISPLAY_MARKS = commands("[ ] eqno label") | {
    f"\\{side}{{{name}{star}}}" for side in ("begin", "end") for name in DISPLAYS for star in ("", "*")
}

SECTION_LEVELS = {"part": -1, "chapter": 0, "section": 1, "subsection": 2, "subsubsection": 3, "paragraph": 4}
BOOK_CLASSES = names("book report memoir scrbook scrreprt amsbook tufte-book svmono")
LISTS = names("itemize enumerate description compactitem compactenum inparaenum list")
PICTURES = names("tikzpicture picture pspicture circuitikz")
PROOFS = names("proof pf IEEEproof proofof")
FLOATS = {
    **dict.fromkeys(names("figure marginfigure wrapfigure sidewaysfigure SCfigure"), "figure"),
    **dict.fromkeys(names("table margintable wraptable sidewaystable longtable"), "table"),
    "algorithm": "algorithm",
}
THEOREM_NAMES = {
    short: listed.split()[0]
    for listed in (
        "theorem thm theo",
        "lemma lem",
        "proposition prop",
        "corollary cor coro",
        "definition defn dfn defi",
        "assumption",
        "remark rem rmk",
        "example",
        "claim",
        "conjecture conj",
        "exercise",
    )
    for short in listed.split()
}
"""For environments that a class defines out of our sight."""
TRANSPARENT = LISTS | names("center flushleft flushright quote quotation minipage appendices")
"""Environments that are known to number nothing."""

REFERENCES = commands(
    "ref eqref pageref autoref Autoref cref Cref vref Vref nameref cpageref labelcref prettyref subref thref"
)
TEXT_BOXES = commands(
    "text mbox hbox vbox fbox textrm textit textbf textsf texttt textsc textsl textup textnormal emph "
    "intertext shortintertext makebox framebox parbox footnote"
)
"""In a formula, the argument of these is text."""

ARITY = {
    **dict.fromkeys(commands("frac dfrac tfrac cfrac nicefrac sfrac binom dbinom tbinom"), 2),
    **dict.fromkeys(
        commands(
            "sqrt hat bar tilde vec dot ddot widehat widetilde overline underline mathbf mathrm boldsymbol bm"
        ),
        1,
    ),
}

# The letters are those of Stream.drop.
INVISIBLE = _signatures(
    sm="hspace vspace mspace",
    m="phantom hphantom vphantom index noalign cline hypertarget",
    om="color todo rowcolor cellcolor textcolor colorbox",
    omm="rule",
    a="onslide uncover visible alert only",
    d="kern mkern hskip mskip vskip openup arraycolsep tabcolsep thinmuskip medmuskip thickmuskip",
    mm="setlength addtolength",
    o="displaybreak allowdisplaybreaks pagebreak nopagebreak linebreak footnotemark",
) | dict.fromkeys(
    commands("relax qedhere hfill hfil strut mathstrut allowbreak nobreak pause boldmath unboldmath unskip"),
    "",
)
"""In text and formulas alike, these commands and arguments print nothing that we read."""

SCALED_BOXES = _signatures(smm="resizebox", mo="scalebox", moo="raisebox", m="adjustbox")

NOT_PROSE = (
    INVISIBLE
    | SCALED_BOXES
    | _signatures(
        soom="""cite citep citet citealp citealt citeauthor citeyear citenum parencite textcite autocite
        nocite includegraphics footcite""",
        om="author affil address date email bibitem lstinputlisting captionsetup newgeometry",
        m="""bibliography bibliographystyle pagestyle thispagestyle pagenumbering usetikzlibrary pgfplotsset
        usepgfplotslibrary tikzset hypersetup lstset setstretch linespread graphicspath geometry url
        theoremstyle newlength includeonly sout markright verbatiminput selectlanguage addbibresource""",
        mm="multicolumn fontsize markboth settowidth",
        omm="multirow",
        mmm="definecolor addcontentsline crefname Crefname",
        ooom="parbox",
        oo="makebox framebox",
        o="toprule midrule bottomrule",
    )
    | {"\\hyperref": "o", "\\cmidrule": "om", "\\\\": "so"}
)

TABLES = names("tabular longtable tabularx tabulary")
ENVIRONMENT_ARGUMENTS = {
    # A table's columns come next, and are read.
    **dict.fromkeys(names("tabular longtable"), "o"),
    **dict.fromkeys(names("tabularx tabulary tabular*"), "mo"),
    **dict.fromkeys(names("subfigure subtable array"), "om"),
    **dict.fromkeys(names("multicols spacing adjustbox alignat xalignat xxalignat"), "m"),
    **dict.fromkeys(("wrapfigure", "wraptable"), "omom"),
    "minipage": "ooom",
    "list": "mm",
    "IEEEeqnarray": "om",
    "dmath": "o",
}

PROSE_SYMBOLS = {
    **{"\\" + mark: mark for mark in "%&_#"},
    **dict.fromkeys(commands(r", ; : \ quad qquad newline enspace") | {"\\ "}, " "),
    **dict.fromkeys(("\\ldots", "\\dots"), "..."),
    "\\S": "§",
    "\\ss": "ß",
    "\\o": "ø",
    "\\LaTeX": "LaTeX",
    "\\TeX": "TeX",
    "\\textendash": "–",
    "\\textemdash": "—",
    "\\textquoteright": "'",
    "\\textquotedblleft": '"',
    "\\textquotedblright": '"',
}
ACCENTS = {"\\'": "\u0301", "\\`": "\u0300", '\\"': "\u0308", "\\^": "\u0302", "\\~": "\u0303"}

_FIXED = (
    REFERENCES - commands("thref prettyref")
    | commands(
        r"\ par item label tag nonumber notag caption footnote title appendix ensuremath left right "
        "frac sqrt sum prod int lim text mbox cite maketitle refstepcounter relax color "
        "textcolor begin end input include usepackage else fi begingroup endgroup"
    )
    | commands(" ".join(SECTION_LEVELS))
    | {
        f"\\{side}{{{name}{star}}}"
        for side in ("begin", "end")
        for name in MATH_ENVIRONMENTS
        | LISTS
        | {*FLOATS, "document", "abstract", "thebibliography", "subequations", "cases", "array"}
        for star in ("", "*")
    }
    | {f"\\{side}{{{name}}}" for side in ("begin", "end") for name in ("split", "aligned", "gathered")}
    | {f"\\{side}{{{kind}matrix}}" for side in ("begin", "end") for kind in ("", "p", "b", "v")}
)


# A macro built from these draws or computes something. Its name says more than its body would.
MACHINERY = commands(
    """futurelet setbox sbox ooalign mathpalette halign ialign vrule hrule catcode loop
    afterassignment aftergroup rlap llap mathchar mathaccent tikz rotatebox reflectbox"""
)

STANDARD_MATH = {*ARITY, "\\,", "\\;", "\\:", "\\!"} | commands(
    """le leq ge geq ne neq approx equiv sim to iff implies in notin mid cdot times dots ldots cdots infty
    partial ln log exp sin cos tan sinh cosh tanh max min sup inf det arg Pr limsup liminf mod bmod pmod
    operatorname mathbb mathcal mathit mathsf mathfrak big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr
    quad qquad underbrace overbrace substack boxed overset underset stackrel over choose rm bf it cal"""
)
"""A class or package that defines one of these is only setting it in type."""

MATH_SHIFTS = commands("( ) [ ]")
SIZED_BRACKETS = commands("left right big bigl bigr Big Bigl Bigr")


def keeps_its_meaning(name: str) -> bool:
    """Authors and classes redefine these to change how they look, never what they mean."""
    return name in _FIXED
