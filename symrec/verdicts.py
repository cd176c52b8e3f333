"""What symrec can conclude. Each member compares equal to its name."""

from enum import StrEnum


class Verdict(StrEnum):
    """The outcome for one claim or result."""

    PROVED = "proved"
    REFUTED = "refuted"
    SUPPORTED = "supported"
    UNKNOWN = "unknown"
    VACUOUS = "vacuous"
    CONDITIONAL = "conditional"
    """Follows from a step that is assumed and not proved. Only results of proof files have it."""


class Status(StrEnum):
    """The outcome for one relation of a manuscript."""

    PROVED = "proved"
    SUPPORTED = "supported"
    REFUTED = "refuted"
    SUSPECT = "suspect"
    UNKNOWN = "unknown"
    VACUOUS = "vacuous"
    DEFINITION = "definition"
    CONDITION = "condition"
    UNREAD = "unread"
