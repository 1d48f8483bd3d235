"""Mean distances, and the merging of their shards."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from typing import Any

from . import _native
from ._keywords import whole

Sums = tuple[int, int, int, int]
Stored = tuple[Sums, Sums | None]
Trials = tuple[int, int, tuple[int, int]]
WHOLE = (1, 1)


@dataclass(frozen=True, repr=False)
class Average:
    """A sampled mean distance. It holds exact integer sums, so shards merge without rounding."""

    _sums: Stored
    setup: dict[str, Any] = field(hash=False)
    """What was simulated. Only shards of the same setup merge."""
    shard: tuple[int, int] = WHOLE

    @property
    def trials(self) -> int:
        """The number of trials in this shard."""
        return self._sums[0][0]

    @property
    def mean(self) -> float:
        """The mean distance."""
        return _native.statistics(self._sums[0])[0]

    @property
    def standard_error(self) -> float | None:
        """The standard error of `mean`, or None for one trial."""
        return _native.statistics(self._sums[0])[1]

    @property
    def mean_square(self) -> float:
        """The mean of the squared distance."""
        return _native.statistics(self._sums[0])[2]

    @property
    def mean_punctures(self) -> float | None:
        """The mean number of punctures, for `bw` and `gs` on words."""
        return None if self._sums[1] is None else _native.statistics(self._sums[1])[0]

    @property
    def punctures_standard_error(self) -> float | None:
        """The standard error of `mean_punctures`."""
        return None if self._sums[1] is None else _native.statistics(self._sums[1])[1]

    def __repr__(self) -> str:
        shard = "" if self.shard == WHOLE else f", shard={self.shard}"
        return (
            f"Average(mean={self.mean}, standard_error={self.standard_error}, "
            f"trials={self.trials}{shard})"
        )


@dataclass(frozen=True)
class ExactAverage:
    """A mean over all words. The counts are of cosets, at each distance or number of punctures."""

    mean: Fraction
    distance_counts: list[int]
    mean_punctures: Fraction | None = None
    punctures_counts: list[int] | None = None


def trials(count: int, seed: int, shard: tuple[int, int]) -> Trials:
    number, shards = (whole("shard", part) for part in shard)
    return whole("trials", count), whole("seed", seed), (number, shards)


def average(sums: Stored, run: Trials, **setup: Any) -> Average:
    # Another release's search may find other codewords.
    return Average(sums, dict(release=_native.VERSION, trials=run[0], seed=run[1], **setup), run[2])


def merge(shards: Iterable[Average]) -> Average:
    """The average of a whole simulation from each of its shards, once and in any order."""
    parts = list(shards)
    if not parts:
        raise ValueError("there is no shard to merge")
    seen: set[int] = set()
    for part in parts:
        if not isinstance(part, Average):
            raise TypeError(f"{part!r} is not the result of simulate")
        first, this = (dict(of.setup, shards=of.shard[1]) for of in (parts[0], part))
        for name in sorted(first.keys() | this.keys()):
            if first.get(name) != this.get(name):
                raise ValueError(
                    f"the shards do not match: {name} = {this.get(name)} against {first.get(name)}"
                )
        if part.shard[0] in seen:
            raise ValueError(f"shard {part.shard} is repeated")
        seen.add(part.shard[0])
    count = parts[0].shard[1]
    if len(seen) < count:
        missing = next(number for number in range(1, count + 1) if number not in seen)
        raise ValueError(f"{count - len(seen)} of {count} shards are missing, first {missing}")
    sums = reduce(_native.merge, (part._sums for part in parts))
    return replace(parts[0], _sums=sums, shard=WHOLE)
