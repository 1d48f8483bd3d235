"""The progress line of long work, in a terminal or a notebook."""

import sys

WIDTH = 40


def _write(text: str) -> None:
    if sys.stderr is not None and ("ipykernel" in sys.modules or sys.stderr.isatty()):
        print(text, end="", file=sys.stderr, flush=True)


def show(share: float, seconds: float) -> None:
    left = f"{share:.0%}, {seconds * (1 - share) / share:.0f} s left" if share else "working"
    _write(f"\rrscover: {seconds:.0f} s, {left}".ljust(WIDTH))


def clear() -> None:
    _write("\r".ljust(WIDTH) + "\r")
