"""The two errors that reach a user."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause, and the command exits with code 2."""


class SoundnessError(RuntimeError):
    """A proof and its independent numeric check disagree. That is a bug in symrec, so it is never hidden."""
