"""The commands that a report will typeset. Any other is shown as text."""

from symrec.tex.reader.vocabulary import commands

RELATIONS = frozenset("=<>") | commands(
    """le leq ge geq ne neq approx equiv sim simeq cong propto ll gg leqslant geqslant leqq geqq lesssim
    gtrsim prec succ preceq succeq succsim precsim asymp doteq triangleq in notin ni subset
    subseteq subsetneq supset supseteq to rightarrow leftarrow leftrightarrow longrightarrow
    longleftarrow mapsto longmapsto Rightarrow Leftarrow Leftrightarrow Longrightarrow
    Longleftarrow Longleftrightarrow nearrow searrow gtrless lessgtr nleq ngeq nless ngtr"""
)
OPERATORS = frozenset("+-") | commands("pm mp land lor wedge vee")
LARGE_OPERATORS = commands(
    "sum prod coprod int iint iiint oint bigcup bigcap bigoplus bigotimes bigvee bigwedge"
)
LIMIT_FUNCTIONS = commands("lim limsup liminf max min sup inf")
FUNCTIONS = LIMIT_FUNCTIONS | commands(
    "ln log lg exp sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan det deg dim gcd ker Pr"
)
DELIMITERS = frozenset("()[]|/") | commands(r"{ } | langle rangle lfloor rfloor lceil rceil")
SPACES = commands(", ; : ! quad qquad")
SYMBOLS = (
    RELATIONS
    | OPERATORS
    | LARGE_OPERATORS
    | FUNCTIONS
    | DELIMITERS
    | frozenset("0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.,;:!?*")
    | commands(
        """alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu
    xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta
    Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell hbar imath jmath aleph infty partial nabla
    emptyset varnothing forall exists nexists neg top bot perp parallel mid nmid prime dagger
    ddagger star ast circ bullet cdot times div oplus otimes odot cup cap setminus backslash ldots
    cdots vdots ddots uparrow downarrow Re Im angle triangle square therefore because sharp flat"""
    )
)
ONE_ARGUMENT = commands(
    """hat widehat tilde widetilde bar overline underline vec dot ddot check breve acute grave mathring
    overrightarrow underbrace overbrace boldsymbol mathbf mathrm mathit mathsf mathtt mathbb
    mathcal mathfrak"""
)
TWO_ARGUMENTS = commands("frac binom overset underset")
TEXT = commands(
    "text textrm textit textbf textsf texttt textsc textup textnormal emph mbox hbox intertext shortintertext"
)
FONT_SWITCHES = {
    "\\rm": "\\mathrm",
    "\\bf": "\\mathbf",
    "\\it": "\\mathit",
    "\\cal": "\\mathcal",
    "\\sf": "\\mathsf",
}
IGNORED = commands(
    """displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits mathop mathrel mathbin
    mathord mathopen mathclose mathinner boxed smash mathclap mathllap mathrlap lefteqn hline
    vline middle tiny scriptsize footnotesize small normalsize large Large em /"""
) | {f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")}
SYNONYMS = {
    "\\" + name: meaning
    for meaning, names in {
        "\\frac": "dfrac tfrac cfrac nicefrac sfrac",
        "\\binom": "dbinom tbinom",
        "\\overset": "stackrel",
        "\\boldsymbol": "bm pmb",
        "\\mathcal": "mathscr",
        "\\mathbb": "mathds mathbbm Bbb",
        "\\ldots": "dots dotsc dotso",
        "\\cdots": "dotsb dotsm",
        "\\Longrightarrow": "implies",
        "\\Longleftarrow": "impliedby",
        "\\Longleftrightarrow": "iff",
        "\\neg": "lnot",
        "\\top": "intercal",
        "\\leftarrow": "gets",
        "|": "vert lvert rvert",
        "\\|": "Vert lVert rVert",
        "\\{": "lbrace",
        "\\}": "rbrace",
        "[": "lbrack",
        "]": "rbrack",
        ":": "colon vcentcolon",
        "<": "lt",
        ">": "gt",
        "\\,": "thinspace",
        "\\;": "enspace >",
        "\\left": "mleft",
        "\\right": "mright",
    }.items()
    for name in names.split()
} | {"~": "\\;", "\\ ": "\\;"}
GRIDS = {
    **{name: name for name in ("cases", "matrix", "pmatrix", "bmatrix", "vmatrix", "Vmatrix", "Bmatrix")},
    "dcases": "cases",
    "array": "matrix",
    "smallmatrix": "matrix",
    "subarray": "matrix",
}
"""Environments whose cells stay apart. The rows of any other are run together."""
