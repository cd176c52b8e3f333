"""What the words around a formula say about its role."""

import re
from enum import Enum
from functools import lru_cache

FORMULA = "\N{OBJECT REPLACEMENT CHARACTER}"
"""Stands for an earlier formula in the text of a sentence."""


class Cue(Enum):
    NONE = "none"
    DEFINES = "defines"
    ASSUMES = "assumes"
    """A standing assumption: "suppose", "for all"."""
    CASE = "case"
    """A condition that lasts only for the moment: "if", "when"."""
    GIVES = "gives"
    """A formula for something, which may be new or may follow: "is", "is given by"."""
    CITES = "cites"
    """A reason for another step: "since", "using"."""
    CONCLUDES = "concludes"
    RECALLS = "recalls"


def _words(text: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(part.strip() for part in text.split(','))})(?![\w-])", re.IGNORECASE)


_CUES = {
    Cue.DEFINES: _words(
        "let(?:ting)?, lets, defin(?:e|es|ed|ing)(?: by| as| to be)?, denot(?:e|es|ed|ing), set(?:ting)?,"
        "put(?:ting)?, where, call, introduc(?:e|ing), writing, normali[sz](?:e|ed|ing), tak(?:e|ing),"
        "took, choos(?:e|ing), pick"
    ),
    Cue.ASSUMES: _words(
        "assum(?:e|es|ed|ing|ption)(?: that| is)?, suppos(?:e|ing)(?: that)?, fix(?:ed|ing)?, consider,"
        "given(?! by| as| in), with, for(?: all| every| any| each)?(?=\\s*$), subject to, impos(?:e|ing),"
        "require"
    ),
    Cue.CASE: _words(
        "if, iff, when, whenever, unless, provided, whether, until, case, as long as, so long as,"
        "such that, s\\.t\\., exists?, there (?:is|are) some, for some,"
        "conditions?(?: is| are)?, constraints?(?: is| are)?,"
        "must, satisf(?:y|ies|ying), either, at(?=\\s*$), from(?=\\s*$), to(?=\\s*$), of(?=\\s*$), around,"
        "near, otherwise, solv(?:e|ing)(?=\\s*$), (?:to|we|now|first|next) (?:show|prove|check)(?: that)?,"
        "conjecture, guess, hypothesis, null, test(?:ing)?"
    ),
    Cue.GIVES: _words(
        "is, are, given by, equals?, reads?, satisfied, according to, written(?: as)?, expressed(?: as)?"
    ),
    Cue.CITES: _words(
        "since, because, using, as(?=\\s*$), combin(?:e|ing)(?: this| these)?(?: with)?, fact that,"
        "by(?=\\s*$)"
    ),
    Cue.RECALLS: _words("recall(?:ing)?(?: that)?, remember(?:ing)?(?: that)?"),
    Cue.CONCLUDES: _words(
        "(?:rearrang|simplif|reduc|amount|boil|collaps)\\w*(?: down)? to, equivalent to,"
        "thus, hence, therefore, so(?: that)?, then, consequently, giv(?:es|ing|e)(?: us)?,"
        "yield(?:s|ing)?, obtain(?:s|ed|ing)?, get(?:s|ting)?, find(?: that)?, have, follows?,"
        "impl(?:ies|y|ying), becomes?, simplif(?:y|ies|ied|ying), reduces?, re-?writ(?:e|ten|ing)(?: as)?,"
        "rearrang(?:e|ed|es|ing), equivalent(?:ly)?, that is, i\\.e\\., not(?:e|ing) that, notice that,"
        "observe that, see that, shows?(?: that)?, leads? to, arrive at, conclude, deduce, results? in,"
        "whence, in particular(?=\\W*$), means(?: that)?, left with, produces?, clear that, clearly, requires,"
        "expand(?:s|ing)?, solving for, solution is, (?:from|by)[\\s~]+\\(?REF\\)?(?=\\s*$),"
        "to zero(?=\\s*$), taking (?:the )?(?:logs|logarithms?|derivatives?|limits?|expectations?|square roots?),"
        "differentiating, integrating, dividing, multiplying, subtracting, adding, summing, squaring"
    ),
}
_LOOSE = _words(
    "approx\\w*, small, large, close to, negligible, neglect\\w*, ignor\\w*, roughly, about, first.order,"
    "second.order, leading.order, lineari[sz]\\w*, asymptotic\\w*, limit, rare, weak, drop\\w*, nearly,"
    "rescal\\w*, proportional"
)
_ANALOGY = _words(
    "similar\\w*, likewise, analog\\w*, symmetr\\w*, same way, instead, alternative\\w*, other hand,"
    "contrast, generali[sz]\\w*, modif\\w*"
)
_OPENING_CASE = re.compile(
    rf"(?:.*(?:[;:]|\b(?:so|thus|hence|therefore),?))?\s*(?:for(?: all| every| any| each)?|with|if|when)\s*"
    rf"(?:{FORMULA}\W*(?:and\s*)?)*{FORMULA}\s*,\s*",
    re.IGNORECASE | re.DOTALL,
)
"""As in "With a = 1 and b = 2, c = 3", where the last formula is the main clause."""
_CLAUSES = ("with", "if", "when", "whenever")
_RESTATING = re.compile(
    r"^\W*(?:i\.e\.|that is|equivalently)[,\\\s]*(?:iff?|if and only if|when|whenever|provided that)\s*$"
)
_NOUNS = ("condition", "constraint")
_REMARK = re.compile(rf"\([a-z]+ [^(){FORMULA}\\]*\)")
"""Words in brackets, which say nothing of the formula after them."""
_TO_ZERO = re.compile(r"\b(?:set|setting|equat\w+|put|putting)\b[^.,]{0,50}\bto (?:zero|0)\b", re.IGNORECASE)
_AT_REST = _words(
    "steady.states?, stationary, equilibri\\w+, fixed points?, first.order conditions?, optim\\w+,"
    "maximi[sz]\\w+, minimi[sz]\\w+, critical points?, long.run, vanish\\w*, settles?"
)
_OPTIMUM = _words(
    "first.order conditions?, FOCs?, optim\\w+, maximi[sz]\\w+, minimi[sz]\\w+, best,"
    "peaks?, maximum, minimum, greatest, largest"
)
_CONSTRAINED = _words("subject to, s\\.t\\., constrain\\w*, bind\\w*, corner, given that, at most, at least")
_NEW_MODEL = _words(
    "instead, suppos\\w*, assum\\w*, if, now, without, special case, symmetr\\w*, by contrast"
)
_NEW_CASE = _words(
    "if, when, whenever, under, now, suppos\\w*, assum\\w*, without, cases?, whereas, while, but, however,"
    "unlike, for (?:an?|the), with (?:an?|no),"
    "(?<!\\S\\s)with (?!th|our|some|respect|it|one)[a-z]{3}[a-z ]+(?=\\x2c),"
    "in (?:an?|the) (?:\\w+ )?(?:model|game|market|population|absence|presence)"
)
_DENIAL = _words(
    "contradict\\w*, absurd\\w*, impossible, false, wrong(?:ly)?, incorrect(?:ly)?, mistake\\w*,"
    "fallac\\w*, erroneous\\w*, not (?:true|hold|the case|follow|valid), cannot (?:hold|be true), fails?,"
    "tempting, naive\\w*, modulo, mod, binary"
)
_ANEW = _words(
    "let, (?:re-?)?define, now (?:suppose|assume|take), (?:suppose|assume) now,"
    "in the (?:second|third|new|modified|extended|alternative) (?:model|game|version|variant)"
)
_FIXED = _words("holding, keeping, fixed, constant, as given, under, directly, (?:direct|mechanical) effect")
_OTHERWISE = re.compile(r"(?i)[;,]\s*(?:otherwise|if not|else|in the (?:other|opposite) case)\b(?!\s*[.;])")
_POINT = re.compile(
    r"(?is)\b(?:steady.state|(?:fixed|rest|critical|stationary) point|root|equilibrium|optimum|markets? clear\w*)"
    rf"\b[\s,{FORMULA}]*(?:\w+ ){{0,2}}?(?:solves|satisfies|requires|(?:so|such) that|when|where|condition)\b"
    rf"[^{FORMULA}]{{0,20}}$"
)
_EQUATING = _words("equating, (?:set|setting|making) (?:these|them|the two)(?: \\w+)? equal")
_ABBREVIATION = re.compile(
    r"\b(?:(?:[a-z]\.)+[a-z]|cf|eqn?s?|figs?|sec|resp|vs|al|thm|prop|no)\.$", re.IGNORECASE
)
_NAMING_VERB = re.compile(
    r"(?:writ(?:e|es|ing|ten)|defin(?:e|es|ed|ing)|express\w*|rearrang\w*|simplif\w*)\b[^,;]*\bas$",
    re.IGNORECASE,
)
_PROMISE = re.compile(
    r"\b(?:to|we|now|first|next|will|shall) (?:show|prove|establish|claim)(?: that)?[\s:]*$", re.IGNORECASE
)
_EQUIVALENCE = _words("equivalent(?:ly| to)?, re-?arrang\\w+, re-?writ\\w+, simplif\\w+ to")
_REFERENCE = r"(?:(?:eq(?:uation|n?\.)|inequality|condition|formula)[\s~]*)?\(?\\ref\{([^}]*)\}\)?"
_CONCLUDED = re.compile(
    rf"(?:\b(?:which is|gives|yields|proves|establishes|obtain|get|arrive at)[\s~]+{_REFERENCE}"
    rf"|\b(?:so|and|hence|thus|which|whence),?[\s~]+{_REFERENCE}\s+follows)(?:,? as \w+)?\W*$",
    re.IGNORECASE,
)
_SHARE = "(?:probability|frequency|share|proportion|fraction|discount factor)"


def sentences(text: str) -> list[str]:
    """The text, cut after each full stop. The last piece is the start of an unfinished sentence."""
    pieces = [""]
    for chunk in re.split(r"(?<=[.?!])(?=\s|$)", text):
        pieces[-1] += chunk
        inside_reference = pieces[-1].rfind("{") > pieces[-1].rfind("}")
        if chunk.endswith((".", "?", "!")) and not _ABBREVIATION.search(chunk) and not inside_reference:
            pieces.append("")
    return pieces


def _plain(text: str) -> str:
    return re.sub(r"\\ref\{[^}]*\}", "REF", text)


@lru_cache(maxsize=1 << 10)
def _cue_words(text: str) -> list[tuple[int, int, Cue]]:
    """The end, the length and the meaning of each, in order."""
    found = [(m.end(), len(m[0]), cue) for cue, words in _CUES.items() for m in words.finditer(text)]
    return sorted(found, key=lambda hit: hit[:2])


def cue_of(before: str, after: str, earlier: Cue, brief: bool) -> Cue:
    """The cue for a formula, from its sentence so far and the words after it.

    The nearest cue word decides. With none since the last formula, as after "and", the ``earlier`` cue
    of that formula carries over. After a mere comma it does so only to a ``brief`` formula, since in
    "for k < K, x = ..." the second formula is the main clause.
    """
    before = _REMARK.sub("", before)
    recent = _plain(before).rsplit(FORMULA, 1)[-1].rstrip(" :,(~\n")
    found = list(_cue_words(recent))
    if _RESTATING.search(recent) and FORMULA in before:
        return Cue.CONCLUDES
    if before.rstrip().endswith(",") and not before.rsplit(FORMULA, 1)[-1].strip(" ,\n").endswith(_CLAUSES):
        # In "with linear prices, x = y" the comma has ended the clause.
        found = [hit for hit in found if recent[hit[0] - hit[1] : hit[0]].lower() not in _CLAUSES]
    if re.match(r"\s*(?:denotes?|be|represents?|stands? for)\b", after):
        return Cue.DEFINES
    if not found:
        if re.fullmatch(r"\W*or\W*", recent) and earlier in (Cue.NONE, Cue.GIVES, Cue.CONCLUDES):
            return Cue.CONCLUDES if "," in before.rsplit(FORMULA, 1)[-1] else earlier
        rewrites = re.fullmatch(r"\s*,\s*or\W*", recent) and not re.search(
            r"(?i)\b(?:if|either|when)\b", before
        )
        if rewrites and not brief and FORMULA in before:
            return Cue.CONCLUDES
        if re.match(r"\s*(?:implies|gives|yields)\b", after):
            return Cue.CASE
        if FORMULA not in before:
            return Cue.NONE
        if _OPENING_CASE.fullmatch(_plain(before)) and re.match(r"(?:\s+\w+){0,2}\s*(?:[.;]|$)", after):
            return Cue.CONCLUDES
        if earlier is Cue.CASE and not brief and re.fullmatch(r"\s*,\s*and\s*", recent):
            return next(iter(_cues_before(before)), Cue.GIVES)
        if (
            brief
            or re.search(r"\b(?:and|or)\W*$", recent)
            or earlier not in (Cue.ASSUMES, Cue.CASE, Cue.CITES)
        ):
            return earlier
        return next(iter(_cues_before(before)), Cue.GIVES)
    cue = found[-1][2]
    if cue is Cue.CITES and _NAMING_VERB.search(recent):
        # In "rewrite this as" the last word gives no reason.
        found.pop()
        cue = Cue.GIVES
    if cue is Cue.GIVES:
        # "Let f be given by", "thus the value is": the verb only carries what the sentence began.
        words = [(recent[end - length : end].lower(), c) for end, length, c in found if c is not Cue.GIVES]
        # In "thus the constraint is" the noun only names what is concluded.
        leading = [c for word, c in words if word not in _NOUNS or len(words) == 1] or _cues_before(before)
        if leading and leading[-1] in (Cue.DEFINES, Cue.CONCLUDES):
            return leading[-1]
    return cue


def _cues_before(before: str) -> list[Cue]:
    opening = _plain(before).lstrip()
    return [cue for cue in (Cue.DEFINES, Cue.CONCLUDES) if _CUES[cue].match(opening)]


def references(text: str) -> list[str]:
    return re.findall(r"\\ref\{([^}]*)\}", text)


def without_analogies(text: str) -> str:
    """The text without its references to what is only similar, as in "by an argument similar to Lemma 2"."""
    return re.sub(r"(?i)\b(?:similar|analogous)\w*(?: \w+){1,5}[\s~(]*\\ref\{[^}]*\}", "", text)


def without_contrasts(text: str) -> str:
    return re.sub(r"\b(?:whereas|while|but)\b", "", text)


def concluded_reference(text: str) -> str:
    """The label of the equation that a sentence ends by deriving, as in "so (3) follows" or "which gives (3)"."""
    found = _CONCLUDED.search(text) if r"\ref" in text else None
    return (found[1] or found[2]) if found and not is_denial(text) else ""


def is_biconditional(before: str) -> bool:
    """Whether the formula is one half of an "if and only if", and so as much a conclusion as a hypothesis."""
    return bool(re.search(r"(?:\bonly if|\biff)[\s:]*$", before))


def follows_a_substitution(before: str) -> bool:
    """Whether the main clause begins here, after "Setting x = y," or the like."""
    opening = r"(?i)\s*(?:set|setting|putting|taking|writing|letting)\s"
    return bool(re.match(opening, before) and re.search(rf"{FORMULA}[^{FORMULA}]{{0,60}}[,:]\s*$", before))


def opens_with_values(before: str) -> bool:
    """Whether the sentence begins as a worked example does: "With a = 1 and b = 2, the price is"."""
    return bool(
        re.fullmatch(
            rf"(?i)\s*(?:for example,\s*)?(?:with|for|at)\s*{FORMULA}.*{FORMULA}\s*,[^{FORMULA}]*", before
        )
    )


def names_a_side(before: str) -> int | None:
    """0 or 1, if the words make the formula a name for the left or the right side of the last equation."""
    found = re.search(
        r"(?i)\b(?:denote|call|write)\s+(?:the|its)\s+(left|right)[- ]hand side\s+(?:by|as)?\s*$", before
    )
    return None if found is None else int(found[1].lower() == "right")


def announces(before: str) -> bool:
    """Whether the words just before a formula promise to show it."""
    return bool(_PROMISE.search(before[-60:]))


def is_equivalence(before: str) -> bool:
    """Whether the words just before a formula say that it is the last one in another form."""
    between = before.rsplit(FORMULA, 1)[-1]
    return bool(
        _EQUIVALENCE.search(between) or (FORMULA in before and re.fullmatch(r"\s*,\s*or\W*", between))
    )


def is_loose(text: str) -> bool:
    """Whether the words speak of an approximation, in which an author may still write ``=``."""
    return bool(_LOOSE.search(_plain(text)))


def is_analogy(text: str) -> bool:
    """Whether the words announce a formula that resembles an earlier one and is meant to differ."""
    return bool(_ANALOGY.search(_plain(text)))


def sets_to_zero(text: str) -> bool:
    return bool(_TO_ZERO.search(text))


def is_at_rest(text: str) -> bool:
    """Whether the words speak of a point where a rate of change is zero."""
    return bool(_AT_REST.search(_plain(text)))


def is_optimum(text: str) -> bool:
    return bool(_OPTIMUM.search(text))


def optimises(before: str) -> bool:
    """Whether the formula is what somebody makes as large or as small as can be."""
    return bool(
        re.search(r"\b(?:max|min)imi[sz](?:es?|ing)(?: \w+){0,3}[\s,:]*$", before[-80:], re.IGNORECASE)
    )


def constrains(text: str) -> bool:
    return bool(_CONSTRAINED.search(text))


def changes_model(text: str) -> bool:
    """Whether the words may put another model, or a special case, in place of the last."""
    text = re.sub(rf"(?i)\bif\s*{FORMULA}", "", text)
    return bool(_NEW_MODEL.search(text) or _LOOSE.search(text))


def offers_choice(before: str) -> bool:
    """Whether "or" joins the formula to the one before."""
    return bool(re.search(rf"{FORMULA}\W*or\W*$", before))


def changes_case(text: str) -> bool:
    """Whether the words may move to another case or model, in which a name has another formula."""
    return bool(_NEW_CASE.search(_plain(text)))


def opens_a_case(before: str) -> bool:
    return bool(re.match(r"(?i)\s*(?:if|when|in (?:the|this) (?:\w+ )?case)\b", before))


def may_hold_fixed(before: str) -> bool:
    return bool(_FIXED.search(before))


def defines_anew(before: str) -> bool:
    """Whether the words give a name its meaning, in place of any that it had."""
    return bool(_ANEW.search(before.rsplit(FORMULA, 1)[-1]))


def turns_to_the_other_case(before: str) -> bool:
    """Whether the sentence or clause has opened with "otherwise" or the like since its last formula."""
    return bool(_OTHERWISE.search(before.rsplit(FORMULA, 1)[-1] if FORMULA in before else ";" + before))


def picks_a_point(before: str) -> bool:
    """Whether the words make the formula a condition that singles out one value."""
    return bool(_POINT.search(before[-160:]))


def is_denial(text: str) -> bool:
    """Whether the words may present a formula as false, or as true in another arithmetic."""
    return bool(_DENIAL.search(_plain(text)))


def equates(text: str) -> bool:
    """Whether the words set the last two expressions equal."""
    return bool(_EQUATING.search(text))


def defines_as(before: str, between: str) -> bool:
    """Whether the words make one bare formula a name for the next: "define F as ...", "let x be ..."."""
    verb = re.search(r"\b(?:define|defining|let|write|set)\s*$", before, re.IGNORECASE)
    return bool(verb and re.fullmatch(r"\s*(?:as|be|to be|for|to|denote|equal|equal to)\s*", between))


def kind_of_number(before: str, after: str) -> str:
    """``share``, or a sign such as ``non-negative``, if the words say so of the symbol between them."""
    is_a = r"\s*(?:is|be|denotes?)\s+(?:(?:the|an?|some)\s+)?"
    # In "the effect on y is negative" the symbol is not the subject.
    if re.search(r"\b(?:on|to|in|of|with|at|for|by|from)\s*$", before):
        after = "" if re.match(rf"{is_a}(?:strictly )?(?:negative|non-?positive)", after) else after
    for kind in ("share", "non-negative", "non-positive", "positive", "negative"):
        word = _SHARE if kind == "share" else kind.replace("-", "-?")
        noun = "" if kind == "share" else r"(?: (?:constant|number|real|real number|integer|parameter))"
        if re.search(rf"\b{word}{noun}\s*$", before) or re.match(
            rf"{is_a}(?:strictly )?{word}\b(?! density| if| when| definite| semi| binomial)", after
        ):
            return kind
    return ""


def is_no_share(before: str, after: str) -> bool:
    """Whether the words call the symbol between them a price or a quantity."""
    noun = r"(?:price|quantity|output)"
    return bool(re.search(rf"\b{noun}(?: is)?\s*$", before) or re.match(rf"\s*(?:\w+ )?the {noun}\b", after))


def introduces_reason(words: str) -> bool:
    """Whether the words after a formula go on to explain it."""
    return bool(re.match(r"\W*(?:where|since|because|using|in which)\b", words))


def is_guard(words: str) -> bool:
    """Whether these words make the formula after them the condition for the one before."""
    return bool(re.fullmatch(r"[\s,]*(?:if|when|whenever)\s*", words))


def quantifies(before: str) -> bool:
    """Whether the next formula is a range, after "for all" or the like."""
    return trails(before) or bool(
        re.search(r"(?i)\b(?:for(?: all| every| any| each)?|when|whenever)\s*$", before)
    )


def trails(before: str) -> bool:
    """Whether that range comes straight after the formula that it qualifies."""
    return bool(re.search(rf"{FORMULA}\s*(?:for(?: all| every| any| each)?|if|when|whenever)\s*$", before))
