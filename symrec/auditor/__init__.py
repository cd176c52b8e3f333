"""Judging each step of a manuscript in its context."""
