"""One line on the terminal that explains the wait while kernels compile."""

import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path


@dataclass
class CompileNotice:
    marker: Path | None = None
    """A file that processes with one terminal share. Only the one that makes it speaks."""
    is_given: bool = False

    def give(self, is_cached: bool) -> None:
        # A progress bar replaces `sys.stderr`, so the original is asked.
        if self.is_given or sys.stderr is None or sys.__stderr__ is None:
            return
        self.is_given = True
        later = "Later runs reuse them" if is_cached else "To keep them, set NUMBA_CACHE_DIR to a writable folder"
        with suppress(OSError, ValueError):
            if sys.__stderr__.isatty():
                if self.marker:
                    self.marker.touch(exist_ok=False)
                print(f"Compiling kernels, which can take a minute. {later}.", file=sys.stderr, flush=True)


NOTICE = CompileNotice()
