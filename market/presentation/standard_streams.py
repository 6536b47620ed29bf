"""Standard output and error, made safe for any name, a closed pipe and a full disk."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, NoReturn, TextIO

BAD_INPUT = 2  # the exit status; 1 from `market check` means that the matching failed
_PIPE_CLOSED = 141  # what a shell reports for any program whose reader goes away


class _Guarded:
    """A stream that ends the program cleanly if it cannot be written to."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        if isinstance(stream, io.TextIOWrapper):
            # On Windows, a file or a pipe would get a code page, which lacks most names' letters.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")

    def write(self, text: str) -> int:
        try:
            return self._stream.write(text)
        except OSError as error:
            self._stop(error)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._stop(error)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _stop(self, error: OSError) -> NoReturn:
        # Python flushes once more as it exits, which must not fail again.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, self._stream.fileno())
        if error.errno in (errno.EPIPE, errno.EINVAL):  # Windows may give the second
            sys.exit(_PIPE_CLOSED)
        print(f"Error: Cannot write the output: {error.strerror}.", file=sys.stderr)
        sys.exit(BAD_INPUT)


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Guard all that a program prints."""
    output = _Guarded(sys.stdout)
    with redirect_stdout(output), redirect_stderr(_Guarded(sys.stderr)):
        try:
            yield
        finally:
            output.flush()  # a fault may show only here, even after the program has chosen to exit
