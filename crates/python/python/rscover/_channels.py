"""The channels that a mean is taken over, and the baselines beside our codebooks."""

import zlib
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from . import _arrays, _average, _keywords, _native
from ._arrays import Array
from ._average import WHOLE, Average
from ._keywords import ArrayShape, Shape


class Origin(NamedTuple):
    channels: _native.Channels
    trials: int
    setup: dict[str, Any]


def drawn(source: str, array: Shape, amplitudes: tuple[float, float] | None) -> Origin:
    if source not in ("rayleigh", "clustered"):
        raise ValueError(f'source = {source!r} must be "rayleigh" or "clustered"')
    if amplitudes and source != "rayleigh":
        raise TypeError("mean and variance do not apply to clustered channels")
    panel = array if source == "clustered" else None
    setup = {"source": source, "source_array": panel, "amplitudes": amplitudes}
    return Origin(_native.Channels.drawn(panel, amplitudes), _native.DEFAULT_TRIALS, setup)


def given(array: Array, rank: int | None, keep_going: bool, threads: int | None) -> Origin:
    channels, count = _native.Channels.given(array, rank, keep_going, threads)
    if not count:
        raise ValueError("there is no channel")
    return Origin(channels, count, {"channels": zlib.crc32(array.data)})


def simulate_baseline(
    name: str,
    array: ArrayShape,
    bits: int,
    *,
    channels: ArrayLike | None = None,
    source: str = "rayleigh",
    trials: int | None = None,
    seed: int = 0,
    shard: tuple[int, int] = WHOLE,
    axis: int = -1,
    keep_going: bool = False,
    threads: int | None = None,
) -> Average:
    """The mean distance of "psk", "dft", "type1" or "type2", at its best setting within `bits`.

    `setup["bits"]` of the result has the bits that it takes. The rest is as `Codebook.simulate`.
    """
    shape = _keywords.antennas(array)
    if channels is None:
        origin = drawn(source, shape, None)
    elif source != "rayleigh":
        raise TypeError("give channels or a source, not both")
    else:
        rows = _arrays.channels(channels, shape[0] * shape[1] * shape[2], axis, None, False)
        origin = given(rows, None, keep_going, threads)
    run = _average.trials(origin.trials if trials is None else trials, seed, shard)
    budget = _keywords.whole("bits", bits)
    sums, used = _native.simulate_baseline(name, shape, budget, origin.channels, run, threads)
    return _average.average(sums, run, family=name, array=shape, bits=used, **origin.setup)
