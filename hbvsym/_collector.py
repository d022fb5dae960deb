"""The garbage collector's settings, for the processes that are ours: a command, and a claim's worker."""

import atexit
import gc

_NEW_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def collect_less() -> None:
    """Imports and proofs make many objects that last. Scanning them takes up to a fifth of a cold run."""
    gc.set_threshold(_NEW_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
