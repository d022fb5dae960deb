"""The errors that users meet."""


class InputError(ValueError):
    """Bad input. The message names the value, where it was, and what to give instead."""


class NoClosedForm(ValueError):
    """The weight is valid, but no closed form was found for its sum. The message says why."""
