"""The errors that users meet."""

from typing import Any


class InputError(ValueError):
    """Bad input. The message names the value, where it was, and what to give instead."""


class NoClosedForm(ValueError):
    """The input is valid, but no closed form was found for it. The message says why.

    ``recurrence`` is a `Theorem` with a proved linear recurrence for the sum, or None.
    """

    recurrence: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args  # A proof is not stored, but the error must reach another process.
