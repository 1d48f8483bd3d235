"""Checks the scalar arguments, so that an error names its keyword."""

import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, SupportsIndex, TypeVar

T = TypeVar("T")
Keywords = tuple[str, float | None, int | None, tuple[int, ...], int | None, int]
Shape = tuple[int, int, int]
ArrayShape = int | str | Sequence[int]
ModulusLike = int | str | Sequence[int]

# Enough for a loop that alternates between methods, and few enough that a sweep holds no memory.
PLANS_KEPT = 8


def whole(name: str, value: SupportsIndex) -> int:
    """A number from 0 to 2^64 - 1."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} = {value!r} must be an integer") from None
    if not 0 <= number < 1 << 64:
        raise ValueError(f"{name} = {number} must be from 0 to 2^64 - 1")
    return number


def optional(name: str, value: SupportsIndex | None) -> int | None:
    return None if value is None else whole(name, value)


def size(q: int, n: int, k: int) -> Shape:
    return whole("q", q), whole("n", n), whole("k", k)


def method(
    name: str,
    effort: float | None,
    list_size: int | None,
    order: Iterable[int],
    preimages: int | None,
    seed: int,
) -> Keywords:
    positions = tuple([whole("order", position) for position in order])
    list_size, preimages = optional("list_size", list_size), optional("preimages", preimages)
    if effort is None and name == "search":
        effort = 1.0
    return name, effort, list_size, positions, preimages, whole("seed", seed)


def modulus(given: ModulusLike | None) -> str | None:
    """As the command takes it. A polynomial of galois prints itself so."""
    if given is None or isinstance(given, str):
        return given
    if hasattr(given, "coeffs"):
        return str(given)
    if isinstance(given, Iterable):
        return ",".join(str(whole("modulus", coefficient)) for coefficient in given)
    return str(whole("modulus", given))


def antennas(array: ArrayShape) -> Shape:
    """N1, N2 and the polarisations."""
    sizes: list[Any]
    if isinstance(array, str):
        sizes = [int(part) if part.isdecimal() else part for part in array.split("x")]
    else:
        sizes = list(array) if isinstance(array, Iterable) else [array]
    if not 1 <= len(sizes) <= 3:
        raise ValueError(f"array = {array!r} must be N1, (N1, N2) or (N1, N2, polarisations)")
    first, second, polarisations = (whole("array", part) for part in [*sizes, 1, 1][:3])
    return first, second, polarisations


def amplitudes(mean: float | None, variance: float | None) -> tuple[float, float] | None:
    if mean is not None and variance is not None:
        return mean, variance
    if mean is not None or variance is not None:
        raise TypeError("give both mean and variance, or neither")
    return None


def planned(plans: dict[Hashable, Any], key: Hashable, plan: Callable[[], T]) -> T:
    """Planning costs far more than one row, so the latest plans are kept."""
    found: T | None = plans.get(key)
    if found is None:
        if len(plans) >= PLANS_KEPT:
            plans.clear()
        found = plans[key] = plan()
    return found
