"""Codebooks of lines and subspaces."""

from __future__ import annotations

import os
import zlib
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _average, _channels, _indices, _keywords, _native
from ._arrays import Array
from ._average import WHOLE, Average
from ._code import listed
from ._keywords import ArrayShape, Keywords, ModulusLike, optional, planned, whole
from ._results import Sent


def _wrap(native: _native.Codebook, rank: int | None, held_out: Average | None = None) -> Codebook:
    book = Codebook.__new__(Codebook)
    book._adopt(native, rank)
    book.held_out = held_out
    return book


def _restore(text: str, rank: int | None, held_out: Average | None) -> Codebook:
    return _wrap(_native.Codebook.from_json(text), rank, held_out)


class Codebook:
    """Precoders for n antennas, each with an index below 2^bits.

    Give `bits`, or a `family` with `q` and `k`. With `bits` the family is "multilevel", or "tree"
    with a `rank` or `variances`. With a `rank`, channels and precoders are matrices of n rows.
    """

    family: str
    n: int
    rank: int
    bits: float
    """The base-2 logarithm of `indices`."""
    indices: int
    """The number of indices."""
    array: tuple[int, int, int] | None
    classes: int | None
    held_out: Average | None = None
    """After `train`, the mean distance on channels that it did not see."""

    def __init__(
        self,
        n: int,
        bits: int | None = None,
        *,
        family: str | None = None,
        rank: int | None = None,
        variances: Sequence[float] | None = None,
        q: int | None = None,
        k: int | None = None,
        beta: int | None = None,
        points: ArrayLike | None = None,
        modulus: ModulusLike | None = None,
        constellation: ArrayLike | None = None,
    ) -> None:
        n, rank = whole("n", n), optional("rank", rank)
        if bits is None:
            if q is None or k is None or family is None or variances is not None or rank:
                raise TypeError("give bits, or else family, q and k, without rank or variances")
            if constellation is not None:
                constellation = _arrays.coordinates("constellation", constellation)
                constellation = _arrays.complex_copy(constellation)
            field = _keywords.modulus(modulus), listed("points", points), optional("beta", beta)
            native = _native.Codebook.sized(family, _keywords.size(q, n, k), *field, constellation)
        elif any(option is not None for option in (q, k, beta, points, modulus, constellation)):
            raise TypeError("q, k, beta, points, modulus and constellation do not apply with bits")
        elif variances is None:
            native = _native.Codebook.design(family, (n, 1, 1), False, rank, whole("bits", bits))
        elif family not in (None, "tree") or len(variances) != n:
            raise ValueError(f'variances takes n = {n} values, and the family "tree"')
        else:
            native = _native.Codebook.with_variances(variances, _streams(rank), whole("bits", bits))
        self._adopt(native, rank)

    @staticmethod
    def directional(array: ArrayShape, bits: int, *, rank: int | None = None) -> Codebook:
        """For an evenly spaced array of N1, (N1, N2) or (N1, N2, polarisations) elements."""
        shape, rank = _keywords.antennas(array), optional("rank", rank)
        return _wrap(_native.Codebook.design(None, shape, True, rank, whole("bits", bits)), rank)

    @staticmethod
    def train(
        channels: ArrayLike,
        bits: int,
        *,
        classes: int = 1,
        rank: int | None = None,
        seed: int = 0,
        axis: int | None = None,
        stream_axis: int | None = None,
        keep_going: bool = False,
        threads: int | None = None,
    ) -> Codebook:
        """Fits `classes` covariances to sample channels: 1 for one user, dozens for a cell."""
        rank, seed = optional("rank", rank), whole("seed", seed)
        rows = _arrays.channels(channels, None, axis, stream_axis, rank is not None)
        origin = _channels.given(rows, rank, keep_going, threads)
        sizes = whole("bits", bits), whole("classes", classes)
        native, sums = _native.Codebook.train(origin.channels, *sizes, seed, threads)
        return _wrap(native, rank, Average(sums, dict(origin.setup, seed=seed)))

    @staticmethod
    def from_covariance(covariance: ArrayLike, bits: int, *, rank: int | None = None) -> Codebook:
        """For channels h with E[h h^H] = `covariance`."""
        matrix = _arrays.complex_copy(_arrays.coordinates("covariance", covariance))
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"covariance has shape {matrix.shape}, which is not square")
        native = _native.Codebook.for_covariance(matrix, _streams(rank), whole("bits", bits))
        return _wrap(native, rank)

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Codebook:
        """Opens a file from `save`, or from the command's `codebook --save`."""
        return _restore(Path(path).read_text(encoding="utf-8-sig"), None, None)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file that lets a sender and a receiver agree on every index."""
        Path(path).write_bytes(f"{self._native.to_json()}\n".encode())

    def _adopt(self, native: _native.Codebook, rank: int | None) -> None:
        self._native = native
        self.family, self.n, self.rank, self.bits, array, self.classes = native.describe()
        self.array = None if array is None else _keywords.antennas(array)
        self.indices = int.from_bytes(native.indices(), "big")
        self._width = _indices.width(self.indices)
        self._matrix_rank = self.rank if rank is not None or self.rank > 1 else None
        self._plans: dict[Hashable, Any] = {}

    def quantize(
        self,
        channels: ArrayLike,
        *,
        axis: int | None = None,
        stream_axis: int | None = None,
        method: str = "search",
        effort: float | None = None,
        seed: int = 0,
        list_size: int | None = None,
        preimages: int | None = None,
        keep_going: bool = False,
        threads: int | None = None,
    ) -> Sent:
        """The index of a near precoder for each channel.

        The antennas are on `axis`, by default the last. With a rank, channels are (..., n, r)
        unless `axis` and `stream_axis` say otherwise, and their strongest directions are quantized.
        """
        plan = self._quantizer(_keywords.method(method, effort, list_size, (), preimages, seed))
        matrices = self._matrix_rank is not None
        rows = _arrays.channels(channels, self.n, axis, stream_axis, matrices)
        leading = rows.shape[: -1 - matrices]
        raw, numbers = np.zeros(leading + (self._width,), np.uint8), np.zeros(leading + (2,))
        plan.apply(rows, raw, numbers, keep_going, threads)
        return Sent(raw, numbers, self.indices)

    def reconstruct(
        self,
        index: ArrayLike | None = None,
        *,
        bits: ArrayLike | None = None,
        keep_going: bool = False,
        threads: int | None = None,
    ) -> Array:
        """The unit vectors (..., n), or with a rank the orthonormal bases (..., n, rank).

        With `keep_going`, a bad index gives zeros.
        """
        if index is not None and bits is None:
            raw = _indices.from_integers(index, self.indices, keep_going)
        elif bits is not None and index is None:
            raw = _indices.from_bits(bits, (self.indices - 1).bit_length(), self.indices)
        else:
            raise TypeError("give either index or bits")
        own = (self.n,) if self._matrix_rank is None else (self.n, self.rank)
        bases = np.zeros(raw.shape[:-1] + own, np.complex128)
        self._native.reconstruct(np.ascontiguousarray(raw), bases, keep_going, threads)
        return bases

    def simulate(
        self,
        trials: int | None = None,
        *,
        seed: int = 0,
        shard: tuple[int, int] = WHOLE,
        method: str = "search",
        effort: float | None = None,
        list_size: int | None = None,
        preimages: int | None = None,
        source: str = "rayleigh",
        array: ArrayShape | None = None,
        mean: float | None = None,
        variance: float | None = None,
        channels: ArrayLike | None = None,
        axis: int | None = None,
        stream_axis: int | None = None,
        keep_going: bool = False,
        threads: int | None = None,
    ) -> Average:
        """The mean distance of `quantize`, on 1,000 draws or on all the given `channels`.

        `source` is "rayleigh", or "clustered" on `array`, which defaults to the codebook's, or to a
        line. `mean` and `variance` make the amplitudes log-normal.
        """
        keywords = _keywords.method(method, effort, list_size, (), preimages, seed)
        amplitudes = _keywords.amplitudes(mean, variance)
        if channels is None:
            shape = _keywords.antennas((self.array or self.n) if array is None else array)
            origin = _channels.drawn(source, shape, amplitudes)
        elif source != "rayleigh" or amplitudes or array is not None:
            raise TypeError("give channels or a source, not both")
        else:
            rank = self._matrix_rank
            rows = _arrays.channels(channels, self.n, axis, stream_axis, rank is not None)
            origin = _channels.given(rows, rank, keep_going, threads)
        run = _average.trials(origin.trials if trials is None else trials, seed, shard)
        sums = self._quantizer(keywords).simulate(origin.channels, run, threads)
        setup = dict(origin.setup, codebook=repr(self), fingerprint=hash(self), method=keywords)
        return _average.average(sums, run, **setup)

    def _quantizer(self, keywords: Keywords) -> _native.Quantizer:
        arguments = self._native, self._matrix_rank is not None, keywords
        return planned(self._plans, keywords, lambda: _native.Quantizer.plan(*arguments))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._native.to_json(), self._matrix_rank, self.held_out)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Codebook) and self._native.to_json() == other._native.to_json()

    def __hash__(self) -> int:
        return zlib.crc32(self._native.to_json().encode())

    def __repr__(self) -> str:
        array = f", array={self.array}" if self.array else ""
        rank = f", rank={self.rank}" if self._matrix_rank else ""
        return f"Codebook(family={self.family!r}, n={self.n}{array}{rank}, bits={self.bits:g})"


def _streams(rank: int | None) -> int:
    return 1 if rank is None else whole("rank", rank)
