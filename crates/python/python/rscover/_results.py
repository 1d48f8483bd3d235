"""What decoding, covering and quantizing return. For one row, a number is a NumPy scalar."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from . import _indices
from ._arrays import Array


class Found:
    """A codeword for each word. Where there is none, `message` and `codeword` are zeros."""

    __slots__ = ("_numbers", "codeword", "message")

    def __init__(self, message: Array, codeword: Array, numbers: Array) -> None:
        self.message = message
        self.codeword = codeword
        self._numbers = numbers

    @property
    def distance(self) -> Any:
        """The distance to the word, without its erasures, or -1 where no codeword was found."""
        return self._numbers[..., 0][()]

    @property
    def candidates(self) -> Any:
        """The length of the decoder's list, of which this is the nearest."""
        return np.maximum(self._numbers[..., 1], 0)

    @property
    def punctures(self) -> Any:
        """The punctures that covering with `bw` or `gs` took, and else -1."""
        return self._numbers[..., 2][()]

    @property
    def proven_nearest(self) -> Any:
        """Whether no codeword is nearer."""
        return self._numbers[..., 3] == 1

    @property
    def bad(self) -> Any:
        """The rows that `keep_going` passed over."""
        return self._numbers[..., 1] < 0

    def __repr__(self) -> str:
        return f"Found(message={self.message!r}, distance={self.distance})"


@dataclass(frozen=True)
class FoundBytes:
    """The data, the corrected blocks, and the number of corrections, or -1 if a block failed."""

    message: bytes
    codeword: bytes
    distance: int


class Sent:
    """The feedback for each channel. A row that `keep_going` passed over has index -1."""

    def __init__(self, raw: Array, numbers: Array, count: int) -> None:
        self._raw = raw
        self._numbers = numbers
        self._count = count

    @cached_property
    def index(self) -> Any:
        """int64 where every index of the codebook fits, and else Python integers."""
        index = _indices.to_integers(self._raw, self._count)
        index[self.bad] = -1
        return index[()]

    @cached_property
    def bits(self) -> Array:
        """The index as uint8 of shape (..., B), most significant first. A bad row has zeros."""
        return _indices.to_bits(self._raw, (self._count - 1).bit_length())

    @property
    def distance(self) -> Any:
        """The chordal distance to the channel, or -1 for a bad row."""
        return self._numbers[..., 0][()]

    @property
    def proven_nearest(self) -> Any:
        """Whether no codeword is nearer."""
        return self._numbers[..., 1] == 1

    @property
    def bad(self) -> Any:
        """The rows that `keep_going` passed over."""
        return self._numbers[..., 0] < 0

    def __repr__(self) -> str:
        return f"Sent(index={self.index}, distance={self.distance})"
