"""Past a limit a formula is refused with the reason, and its neighbours are still read."""

import importlib.util

import pytest
import sympy
from sympy import Eq

from symrec.errors import InputError
from symrec.terms import real
from symrec.tex.meaning.resolver import MAX_READINGS

PAST_A_LIMIT = {
    "tower": ("9^{9^{9^9}}", "more than 4,000 digits"),
    "tower without braces": ("9^9^9^9", "double superscript"),
    "tiny": ("10^{-10^{10}}", "more than 4,000 digits"),
    "exponentials": (r"\exp(\exp(\exp(100)))", "more than 4,000 digits"),
    "factorial": ("(999!)!", "more than 4,000 digits"),
    "binomial": (r"\binom{10^9}{10^8}", "more than 4,000 digits"),
    "product": (r"10^{3000} \cdot 10^{3000}", "more than 4,000 digits"),
    "numeral": ("1" * 5000, "more than 4,000 digits"),
    "brackets": ("(" * 60 + "x" + ")" * 60, "nested more than 50"),
    "braces": ("{" * 150 + "x" + "}" * 150, "nesting"),
    "roots": (r"\sqrt" * 3000 + " x", "nested"),
    "signs": ("-" * 3000 + "x", "nested too deeply"),
    "length": ("x+" * 30_000 + "x", "50,000"),
    "derivative": (r"\frac{d^{999}}{dx^{999}} x", "order of a derivative"),
}


@pytest.mark.parametrize(("latex", "reason"), PAST_A_LIMIT.values(), ids=PAST_A_LIMIT)
def test_past_a_limit(readings, relations, latex, reason):
    with pytest.raises(InputError, match=reason):
        readings(f"y = {latex}")
    refused, after = relations(f"$y = {latex}$\n\n$a = b$")
    assert reason in refused
    assert after == Eq(real("a"), real("b"))


@pytest.mark.parametrize("frame", ["e^{-X}", r"\lfloor X \rfloor", r"2 \sqrt{X} + |X|", r"\frac{\ln X}{X!}"])
@pytest.mark.parametrize("number", [r"\int_0^\infty \sin(x^2) \, dx", r"\sum_{k=1}^{10^9} \sin k"])
def test_no_sum_or_integral_is_estimated_while_reading(values, monkeypatch, frame, number):
    monkeypatch.setattr(sympy.core.evalf, "evalf_table", {**sympy.core.evalf.evalf_table})
    sympy.core.evalf._create_evalf_table()
    for kind in (sympy.Sum, sympy.Integral):
        sympy.core.evalf.evalf_table[kind] = lambda *_: pytest.fail("it was estimated")
    (value,) = values(frame.replace("X", f"({number})"))
    assert value.has(*values(number)) and not value.free_symbols


def test_in_a_manuscript_a_function_of_an_endless_integral_is_opaque(steps):
    endless, finite = steps(r"$e^{-\int_0^\infty 1 \, dx} = 0$ and $e^{-\int_0^1 1 \, dx} = 1/e$")
    assert endless.readings[0].opaque and not endless.readings[0].relation.has(sympy.Integral)
    assert not finite.readings[0].opaque and finite.readings[0].relation.has(sympy.Integral)


def test_within_the_limits(values):
    assert values("2^{10000}") == [2**10000]
    assert values("(" * 45 + "x" + ")" * 45) == [real("x")]


def test_many_doubts_give_few_readings(values):
    assert 1 < len(values(" + ".join(f"{letter}(x)" for letter in "abcfghkmpqrsuvwz"))) <= MAX_READINGS


def test_mutated_input_is_read_or_refused(root):
    spec = importlib.util.spec_from_file_location("fuzz", root / "benchmarks" / "fuzz.py")
    fuzz = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(fuzz)
    outcomes, failures = fuzz.run(count=300, seed=1)
    assert failures == []
    assert outcomes["formula", "read"] and outcomes["formula", "refused"]
