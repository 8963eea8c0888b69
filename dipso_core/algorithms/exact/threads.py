"""How many threads CP-SAT can safely have.

On Apple silicon, OR-Tools 9.15 is reported to hang with several once pyarrow is loaded. Each brings
its own copy of Abseil, and macOS mixes up their locks (google/or-tools#5119).
"""

import logging
import platform
import sys

log = logging.getLogger("dipso")


def usable_workers(wanted: int) -> int:
    """Return that many workers, or one where more may hang. Import OR-Tools first."""
    is_apple_silicon = platform.system() == "Darwin" and platform.machine() == "arm64"
    if wanted > 1 and is_apple_silicon and "pyarrow" in sys.modules:
        log.warning(
            "exact uses 1 worker in place of %d, as OR-Tools can hang with more on Apple silicon "
            "when pyarrow is loaded.",
            wanted,
        )
        return 1
    return wanted
