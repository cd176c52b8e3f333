"""The commands and words of mathematical LaTeX, grouped by what they do."""


def _commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


def _words(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


def _phrases(listed: str) -> frozenset[str]:
    return frozenset(listed.split(", "))


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {"\\" + other: usual for usual, others in table.items() for other in others.split()}


GREEK = _commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu xi "
    "pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)

LETTERS = _commands("ell hbar imath jmath aleph wp male female venus mars")

SYNONYMS = _spellings(
    {
        r"\leq": "le leqslant leqq eqslantless ngtr",
        r"\geq": "ge geqslant geqq eqslantgtr nless",
        r"\neq": "ne",
        "<": "lt textless ngeq lneq lneqq",
        ">": "gt textgreater nleq gneq gneqq",
        r"\approx": "simeq cong approxeq thickapprox doteq",
        ":=": "coloneqq coloneq triangleq defeq eqdef",
        "=:": "eqqcolon",
        r"\to": "rightarrow longrightarrow",
        r"\uparrow": "nearrow",
        r"\downarrow": "searrow",
        r"\implies": "Rightarrow Longrightarrow",
        r"\impliedby": "Leftarrow Longleftarrow",
        r"\iff": "Leftrightarrow Longleftrightarrow leftrightarrow longleftrightarrow",
        r"\land": "wedge",
        r"\lor": "vee",
        r"\neg": "lnot",
        r"\frac": "dfrac tfrac cfrac nicefrac sfrac",
        r"\binom": "dbinom tbinom",
        r"\bar": "overline widebar",
        r"\hat": "widehat",
        r"\tilde": "widetilde",
        r"\check": "widecheck",
        r"\vec": "overrightarrow",
        r"\underline": "ubar underbar",
        r"\dots": "ldots cdots dotsb dotsc dotsm dotsi dotso hdots",
        r"\cdot": "cdotp centerdot",
        r"\setminus": "backslash smallsetminus",
        r"\emptyset": "varnothing O",
        r"\top": "intercal",
        r"\mathbf": "boldsymbol bm pmb mathbold",
        r"\mathbb": "Bbb mathds mathbbm",
        r"\leftarrow": "gets",
        r"\bmod": "mod",
        r"\{": "lbrace",
        r"\}": "rbrace",
        r"\|": "Vert lVert rVert",
        "[": "lbrack",
        "]": "rbrack",
        "(": "lparen lgroup",
        ")": "rparen rgroup",
        r"\left": "mleft",
        r"\right": "mright",
        "|": "vert lvert rvert",
        "/": "div slash diagup",
        "*": "ast",
        ":": "colon vcentcolon",
        "'": "prime",
        "^": "sp",
        "_": "sb",
    }
)

SPACES = _commands(", ; : ! > thinspace medspace thickspace enspace enskip space negthinspace") | {
    " ",
    "~",
    "\\ ",
    "\\\n",
    "\n",
}
WIDE_SPACES = _commands("; thickspace enspace enskip") | {"~", "\\ "}
"""Two of these together make a gap."""
GAPS = _commands("quad qquad hfill")
SILENT = _commands(
    "displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag qedhere qed "
    "boldmath unboldmath tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge "
    "allowbreak nobreak displaybreak relax protect strut mathstrut hline smallskip medskip bigskip "
    "it mit sf tt normalfont xspace middle / - @ "
    "big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm Bigm biggm Biggm"
) | {"$"}
TRANSPARENT = _commands(
    "boxed fbox mathop mathord mathbin mathrel mathinner mathopen mathclose mathpunct smash lefteqn "
    "mathclap mathllap mathrlap shoveleft shoveright cancel bcancel xcancel ensuremath substack "
    "mathnormal vcenter num"
)
"""Their one argument means what it would without them."""
TEXTS = _commands(
    "text textrm textnormal textit textbf textsf texttt textup textsc textsl emph mbox hbox "
    "intertext shortintertext"
)
UPRIGHT = _commands("mathrm operatorname operatornamewithlimits mathit mathsf mathtt")
FONTS = _commands("mathbf mathcal mathbb mathscr mathfrak")
FONT_SWITCHES = {r"\bf": r"\mathbf", r"\cal": r"\mathcal", r"\rm": r"\mathrm"}
ACCENTS = _commands("bar hat tilde check vec dot ddot breve acute grave mathring underline")

COMPARISONS = frozenset({"=", "<", ">", r"\leq", r"\geq", r"\neq", r"\approx"})
DEFINITIONS = frozenset({":=", "=:", r"\equiv"})
ARROWS = _commands("to uparrow downarrow mapsto")
RELATIONS = (
    COMPARISONS
    | DEFINITIONS
    | ARROWS
    | _commands(
        "in notin ni subset subseteq subsetneq supset supseteq sim propto ll gg succ succeq succsim prec "
        "preceq precsim lesssim gtrsim lessgtr gtrless lesseqgtr gtreqless asymp leftarrow "
        "supsetneq nsubseteq nsim napprox lessapprox gtrapprox lesseqqgtr gtreqqless succcurlyeq preccurlyeq "
        "nsucc nprec vdash models leadsto rightsquigarrow hookrightarrow rightrightarrows rightleftharpoons"
    )
)
NEGATED = {"=": r"\neq", r"\in": r"\notin", "<": r"\geq", ">": r"\leq", r"\leq": ">", r"\geq": "<"}
CONNECTIVES = {r"\implies": "implies", r"\impliedby": "implied", r"\iff": "iff"}
SET_OPERATORS = _commands(
    "cup cap setminus circ otimes oplus odot ominus oslash sqcup sqcap uplus boxplus boxtimes diamond ltimes "
    "rtimes"
)
"""Binary operations that are not arithmetic."""
TIMES = frozenset({r"\cdot", r"\times", "*"})
SIGNS = frozenset({"+", "-", r"\pm", r"\mp"})
OPERATORS = SIGNS | TIMES | SET_OPERATORS | {"/", r"\bmod"}
MARKS = (
    OPERATORS
    | set(CONNECTIVES)
    | _commands(
        "land lor neg forall exists dots vdots ddots mid % & # _ $ | { } over choose atop infty partial "
        "nabla emptyset top star dagger ddagger perp bullet therefore because lfloor rfloor lceil rceil "
        "langle rangle not pmod sharp flat bot parallel square blacksquare Box checkmark ref eqref "
        "nmid nexists angle triangle bigvee bigwedge bigoplus bigotimes coprod cite footnote "
        "surd"
    )
)
BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}
BRACKETS |= {r"\langle": r"\rangle"}

FUNCTIONS = _commands(
    "ln log lg exp sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan arcsinh arccosh "
    "arctanh sgn sign erf logit det"
)
EXTREMA = _commands("max min sup inf argmax argmin")
BIG_OPERATORS = EXTREMA | _commands("sum prod int iint iiint lim limsup liminf bigcup bigcap oint")
STATISTICS = _words(
    "E Var var VAR COV Cov cov Cor cor Corr corr Pr Prob prob P SD sd SE se Bias MSE plim tr Tr trace rank "
    "diag supp dim deg gcd lcm ker arg Re Im"
)
"""Operators on something other than a number's value, such as a random variable, an event or a matrix."""

UNITS = _words(
    "m km cm mm nm ft g kg mg lb s ms ns sec hr h yr day days year years month months week weeks hour hours "
    "minutes seconds N J kJ W kW kWh V A K Pa kPa Hz kHz MHz eV keV MeV GeV mol L ml mL ha bp kb Mb cM"
)
DEGREE = "degrees"
CURRENCIES = _commands("$ pounds euro textdollar textsterling yen")
BOLD_BY_NAME = _commands("mat matr vect vct mx vb mb bs")
"""Macros whose definition may be in a file that is missing, and whose names leave no doubt."""
NUMBER_SETS = {
    spelling: letter
    for letter in "NZR"
    for spelling in (rf"\mathbb{{{letter}}}", rf"\mathbf{{{letter}}}", "\\" + letter, "\\" + 2 * letter)
}

LAYOUTS = _words(
    "split aligned alignedat gathered multlined align alignat flalign gather multline eqnarray equation "
    "subequations IEEEeqnarray dmath"
)
MATRICES = _words("matrix pmatrix bmatrix Bmatrix vmatrix smallmatrix psmallmatrix bsmallmatrix array")
CASES = frozenset({"cases", "dcases", "rcases", "numcases"})

QUALIFYING = _phrases(
    "for, for all, forall, for each, for every, for any, all, if, when, whenever, provided, "
    "provided that, given, given that, where, with, as, at, on, assuming, as long as, so long as"
)
SEPARATING = _phrases(
    "and, &, so, so that, and so, thus, and thus, hence, and hence, therefore, and therefore, then, "
    "while, but, whence, i.e, that is, s.t, subject to, such that, since, because, whereas"
)
JOINING = {
    "or": "or",
    "or equivalently": "iff",
    "or, equivalently": "iff",
    "equivalently": "iff",
    "iff": "iff",
    "if and only if": "iff",
    "implies": "implies",
    "which implies": "implies",
    "only if": "implies",
}
OTHERWISE = frozenset({"otherwise", "else", "elsewhere", "o.w", "o/w", "if not"})

MAX_TOKENS = 50_000
MAX_NESTING = 50
MAX_DIGITS = 4_000
"""Of any number, as typed or as the value of a power, a factorial or a binomial coefficient."""
