"""What popmatch raises and warns with."""


class InputError(ValueError):
    """The input cannot be used. The message names the place, the cause and the way out."""


class InputWarning(UserWarning):
    """The input was used, but something in it deserves a look."""


class ProofError(RuntimeError):
    """An answer failed its own check: a fault in popmatch, never in the input."""
