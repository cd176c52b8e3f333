"""Other authors' manuscripts, with no set-up. The expected findings were checked by working through the text."""

import pytest

import symrec


@pytest.mark.parametrize(
    ("path", "findings", "proved"),
    [
        ("knight/Exam/solution-2014-2015.tex", [344, 352], [111, 335, 361]),
        ("holsinger/genetic-structure.tex", [], [78, 273, 390, 392, 527, 530]),
    ],
)
def test_the_findings_are_real_and_the_algebra_is_proved(shared, path, findings, proved):
    result = symrec.audit(shared / "manuscripts" / path)
    assert [finding.line for finding in result.findings] == findings
    assert set(proved) <= {entry.line for entry in result.entries if entry.status == "proved"}
