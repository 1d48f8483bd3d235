"""The closed forms of the command's `bounds`, with its names and fields."""

from dataclasses import dataclass

from . import _keywords, _native
from ._keywords import optional, whole

__all__ = [
    "Coverage",
    "CrsDistance",
    "Means",
    "Punctures",
    "Size",
    "chordal",
    "coverage",
    "crs",
    "hamming",
    "punctures",
    "rank",
    "size",
]


@dataclass(frozen=True)
class Means:
    """The mean distance of a random code, and the mean that no code of its size can beat."""

    random_code: float
    converse: float
    random_code_is_exact: bool = True
    """False for subspaces whose balls are too large for the volume formula."""


@dataclass(frozen=True)
class Coverage:
    """Bounds on the fraction of words within `radius` of an MDS code."""

    radius: int
    lower: float
    upper: float
    best_radius: int


@dataclass(frozen=True)
class Punctures:
    """Bounds on the mean number of punctures."""

    lower: float
    upper: float
    corollary_upper: float | None


@dataclass(frozen=True)
class CrsDistance:
    """A bound on the mean chordal distance of a CRS code, and its two terms."""

    upper: float
    first_term: float
    second_term: float
    random_code_factor: float | None


@dataclass(frozen=True)
class Size:
    """Bounds on the number of vectors of a CRS code."""

    lower: int
    upper: int


def hamming(q: int, n: int, k: float) -> Means:
    """Theorem 1, for q^k words."""
    return Means(*_native.word_bounds(False, whole("q", q), whole("n", n), k))


def rank(q: int, n: int, k: float) -> Means:
    """The same in the rank metric, for n elements of GF(q)."""
    return Means(*_native.word_bounds(True, whole("q", q), whole("n", n), k))


def chordal(
    n: int, bits: float | None = None, *, q: int | None = None, k: int | None = None, rank: int = 1
) -> Means:
    """Theorem 2, for 2^bits or q^k lines, or as many subspaces of this rank."""
    if bits is None and q is not None and k is not None:
        bits = _native.bits_of(whole("q", q), whole("k", k))
    elif bits is None or q is not None or k is not None:
        raise TypeError("give bits, or q and k")
    return Means(*_native.chordal_bounds(whole("n", n), whole("rank", rank), bits))


def coverage(q: int, n: int, k: int, radius: int | None = None) -> Coverage:
    """Theorem 5 and the union bound, by default at the radius where the theorem is largest."""
    return Coverage(*_native.coverage_bounds(*_keywords.size(q, n, k), optional("radius", radius)))


def punctures(q: int, n: int, k: int, method: str) -> Punctures:
    """The corrected Theorem 4, for the method "bw" or "gs"."""
    return Punctures(*_native.puncture_bounds(*_keywords.size(q, n, k), method))


def crs(
    q: int, n: int, k: int, *, mean: float | None = None, variance: float | None = None
) -> CrsDistance:
    """Theorem 8, for amplitudes that default to Rayleigh. Outside its conditions, a ValueError."""
    amplitudes = _keywords.amplitudes(mean, variance)
    return CrsDistance(*_native.crs_bounds(*_keywords.size(q, n, k), amplitudes))


def size(q: int, n: int, k: int) -> Size:
    """Theorem 7."""
    lower, upper = _native.size_bounds(*_keywords.size(q, n, k))
    return Size(int.from_bytes(lower, "big"), int.from_bytes(upper, "big"))
