"""Most of a short command's time goes in loading modules. This trims what is needless in that."""

import atexit
import gc
import os

# Python's default of 700 has it search the modules for garbage again and again as they load.
_NEW_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def hurry() -> None:
    """Call before Django and numpy are imported."""
    # No array here is large enough to gain from threads, which cost time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_NEW_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Or the last collection walks every module.
