"""Codes of words."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _average, _keywords, _native
from ._arrays import BYTES, Array
from ._average import WHOLE, Average, ExactAverage
from ._keywords import Keywords, ModulusLike, optional, planned, whole
from ._results import Found, FoundBytes

ListSettings = tuple[int | None, int | None, int | None]


def listed(name: str, values: ArrayLike | None) -> Any:
    """Points or multipliers, for the compiled module."""
    if values is None or isinstance(values, str):
        return values
    array = _arrays.integers(name, _arrays.unmasked(name, values), False)
    return [whole(name, value) for value in np.atleast_1d(array).tolist()]


def _restore(constructor: str, arguments: tuple[Any, ...], text: str) -> Code:
    code = Code.__new__(Code)
    code._build(constructor, arguments, text)
    return code


def _call_text(start: str, **keywords: object) -> str:
    shown = {name: "[...]" if isinstance(v, list) else repr(v) for name, v in keywords.items()}
    parts = [f"{name}={text}" for name, text in shown.items() if text not in ("None", "False")]
    return f"{start}{', '.join(parts)})"


class Code:
    """A generalised Reed-Solomon code, or with `metric="rank"` a Gabidulin code.

    Symbols are the integers below q. `points` are n of them, or "roots"; they default to 1, .., n,
    or to the powers of x in the rank metric. `modulus` is a number such as 0x11d, a polynomial as
    text, or coefficients from the constant term on; it defaults to the Conway polynomial.

    Results have the input's integer type if that holds the field, and else int64.
    """

    q: int
    n: int
    k: int

    def __init__(
        self,
        q: int,
        n: int,
        k: int,
        *,
        points: ArrayLike | None = None,
        multipliers: ArrayLike | None = None,
        modulus: ModulusLike | None = None,
        systematic: bool = False,
        metric: str = "hamming",
    ) -> None:
        size, spelled = _keywords.size(q, n, k), _keywords.modulus(modulus)
        common = (size, spelled, listed("points", points))
        scales = listed("multipliers", multipliers)
        options = dict(modulus=spelled, points=common[2], multipliers=scales, systematic=systematic)
        start = dict(zip("qnk", size, strict=True))
        if metric == "hamming":
            text = _call_text("Code(", **start, **options)
            self._build("reed_solomon", (*common, scales, bool(systematic)), text)
        elif metric != "rank":
            raise ValueError(f'metric = {metric!r} must be "hamming" or "rank"')
        elif scales is not None or systematic:
            raise ValueError("multipliers and systematic do not apply to the rank metric")
        else:
            self._build("gabidulin", common, _call_text("Code(", **start, **options, metric=metric))
        _arrays.check_field("points", points, self.q, self.modulus)
        _arrays.check_field("multipliers", multipliers, self.q, self.modulus)

    @staticmethod
    def cyclic(
        q: int,
        n: int,
        k: int,
        *,
        first_root: int = 1,
        generator: int | None = None,
        modulus: ModulusLike | None = None,
    ) -> Code:
        """The systematic code whose words vanish at n - k powers of `generator`, highest first."""
        size, spelled = _keywords.size(q, n, k), _keywords.modulus(modulus)
        root, base = whole("first_root", first_root), optional("generator", generator)
        start = dict(zip("qnk", size, strict=True))
        text = _call_text("Code.cyclic(", **start, first_root=root, generator=base, modulus=spelled)
        code = _restore("cyclic", (size, spelled, root, base), text)
        _arrays.check_field("generator", generator, code.q, code.modulus)
        return code

    @staticmethod
    def standard(
        name: str, *, n: int | None = None, k: int | None = None, q: int | None = None
    ) -> Code:
        """One of qr, datamatrix, pdf417, dvb, ccsds, ccsds-dual, kp4, kr4, reedsolo and matlab."""
        size = optional("q", q), optional("n", n), optional("k", k)
        code = _restore("standard", (name, size), "")
        code._text = _call_text(f"Code.standard({name!r}, ", q=code.q, n=code.n, k=code.k)
        return code

    def _build(self, constructor: str, arguments: tuple[Any, ...], text: str) -> None:
        self._native: _native.Code = getattr(_native.Code, constructor)(*arguments)
        self._recipe = constructor, arguments
        self._text = text
        self._plans: dict[Hashable, Any] = {}
        self._encoder = _native.Plan.encoder(self._native)
        self._modulus = tuple(self._native.modulus())
        self.q, self.n, self.k = self._native.size()

    @property
    def metric(self) -> str:
        """Either "hamming" or "rank"."""
        return "rank" if self._recipe[0] == "gabidulin" else "hamming"

    @property
    def modulus(self) -> tuple[int, ...]:
        """The coefficients of the field's modulus, constant term first."""
        return self._modulus

    @property
    def points(self) -> Array:
        """The evaluation points."""
        return np.array(self._native.points(), np.int64)

    @property
    def multipliers(self) -> Array | None:
        """The column multipliers, or None in the rank metric."""
        values = self._native.multipliers()
        return None if values is None else np.array(values, np.int64)

    @overload
    def encode(self, messages: bytes | bytearray, *, threads: int | None = None) -> bytes: ...  # type: ignore[overload-overlap]
    @overload
    def encode(self, messages: ArrayLike, *, threads: int | None = None) -> Array: ...
    def encode(self, messages: Any, *, threads: int | None = None) -> bytes | Array:
        """The codewords, from (..., k) to (..., n).

        Bytes of any length become systematic blocks, the last one shortened, as reedsolo's do.
        """
        if isinstance(messages, BYTES):
            return self._blocks("bw", (None, None, None)).encode(bytes(messages), threads)
        rows, _ = self._rows("messages", messages, self.k, False, None)
        codewords = np.zeros(rows.shape[:-1] + (self.n,), rows.dtype)
        self._encoder.apply(rows, None, codewords, False, threads)
        return _like(messages, codewords)

    @overload
    def decode(  # type: ignore[overload-overlap]
        self,
        words: bytes | bytearray,
        *,
        erasures: ArrayLike | None = None,
        method: str | None = None,
        radius: int | None = None,
        list_size: int | None = None,
        multiplicity: int | None = None,
        keep_going: bool = False,
        threads: int | None = None,
    ) -> FoundBytes: ...
    @overload
    def decode(
        self,
        words: ArrayLike,
        *,
        erasures: ArrayLike | None = None,
        method: str | None = None,
        radius: int | None = None,
        list_size: int | None = None,
        multiplicity: int | None = None,
        keep_going: bool = False,
        threads: int | None = None,
    ) -> Found: ...
    def decode(
        self,
        words: Any,
        *,
        erasures: ArrayLike | None = None,
        method: str | None = None,
        radius: int | None = None,
        list_size: int | None = None,
        multiplicity: int | None = None,
        keep_going: bool = False,
        threads: int | None = None,
    ) -> Found | FoundBytes:
        """The nearest codeword that the decoder finds for each word.

        `method` is "bw", "gs" or "nearest". The default is "bw", or "gs" with one of its options.
        `erasures` is a mask of booleans, and a masked array brings its own. Bytes are blocks, of
        which one that fails is an error, unless `keep_going` passes it on unchanged.
        """
        settings: ListSettings = (None, None, None)
        if radius is not None or list_size is not None or multiplicity is not None:
            settings, method = _list_settings(radius, list_size, multiplicity), method or "gs"
        method = method or "bw"
        if isinstance(words, BYTES):
            mask = None if erasures is None else _arrays.erasures(erasures, (len(words),)).tobytes()
            blocks = self._blocks(method, settings)
            return FoundBytes(*blocks.decode(bytes(words), mask, keep_going, threads))
        plan = self._plans.get((method, settings)) or self._decoder(method, settings)
        rows, erased = self._rows("words", words, self.n, keep_going, erasures, True)
        found = plan.apply(rows, erased, None, keep_going, threads)
        return Found(*found) if words is rows else _found_like(words, *found)

    def list_decode(
        self,
        word: ArrayLike,
        radius: int | None = None,
        *,
        erasures: ArrayLike | None = None,
        list_size: int | None = None,
        multiplicity: int | None = None,
    ) -> list[Found]:
        """Every codeword within `radius` of one word, nearest first.

        The radius defaults to that of Guruswami and Sudan.
        """
        row, erased = self._rows("word", word, self.n, False, erasures, True)
        if row.ndim != 1:
            raise ValueError(f"list_decode takes one word, not an array of shape {row.shape}")
        plan = self._decoder("gs", _list_settings(radius, list_size, multiplicity))
        found = plan.list(row.tolist(), None if erased is None else erased.tolist())
        return [
            _found_like(
                word,
                np.array(message, row.dtype),
                np.array(codeword, row.dtype),
                np.array([distance, len(found), -1, distance == found[0][2]], np.int64),
            )
            for message, codeword, distance in found
        ]

    def cover(
        self,
        words: ArrayLike,
        *,
        method: str = "search",
        effort: float | None = None,
        seed: int = 0,
        list_size: int | None = None,
        order: Sequence[int] = (),
        keep_going: bool = False,
        threads: int | None = None,
    ) -> Found:
        """A near codeword for each word, however far it is from the code.

        `method` is "search", within an `effort` that defaults to 1; the paper's "bw" or "gs", which
        puncture the positions in `order` first; or "nearest".
        """
        plan = self._coverer(_keywords.method(method, effort, list_size, order, None, seed))
        rows, _ = self._rows("words", words, self.n, keep_going, None)
        found = plan.apply(rows, None, None, keep_going, threads)
        return Found(*found) if words is rows else _found_like(words, *found)

    def simulate(
        self,
        trials: int = _native.DEFAULT_TRIALS,
        *,
        method: str = "search",
        effort: float | None = None,
        seed: int = 0,
        shard: tuple[int, int] = WHOLE,
        list_size: int | None = None,
        order: Sequence[int] = (),
        threads: int | None = None,
    ) -> Average:
        """The mean distance of `cover` on uniform words. `shard=(i, n)` is part i of n, from 1."""
        keywords = _keywords.method(method, effort, list_size, order, None, seed)
        run = _average.trials(trials, seed, shard)
        sums = self._coverer(keywords).simulate(run, threads)
        code = self._native.fingerprint()
        return _average.average(sums, run, code=repr(self), fingerprint=code, method=keywords)

    def exact_average(
        self,
        *,
        method: str = "search",
        effort: float | None = None,
        seed: int = 0,
        list_size: int | None = None,
        order: Sequence[int] = (),
        threads: int | None = None,
    ) -> ExactAverage:
        """The mean distance of `cover` over all words, where the cosets are few enough."""
        keywords = _keywords.method(method, effort, list_size, order, None, seed)
        distance, punctures = self._native.exact_average(keywords, threads)
        further = (Fraction(*punctures[1:]), punctures[0]) if punctures else (None, None)
        return ExactAverage(Fraction(*distance[1:]), distance[0], *further)

    def _decoder(self, method: str, settings: ListSettings) -> _native.Plan:
        key = method, settings
        return planned(self._plans, key, lambda: _native.Plan.decoder(self._native, *key))

    def _coverer(self, keywords: Keywords) -> _native.Plan:
        return planned(self._plans, keywords, lambda: _native.Plan.coverer(self._native, keywords))

    def _blocks(self, method: str, settings: ListSettings) -> _native.Blocks:
        key = method, settings
        return planned(self._plans, (bytes, key), lambda: _native.Blocks.plan(self._native, *key))

    def _rows(
        self,
        name: str,
        values: Any,
        length: int,
        keep_going: bool,
        erasures: ArrayLike | None,
        may_be_masked: bool = False,
    ) -> tuple[Array, Array | None]:
        erased = None if erasures is None else _arrays.erasures(erasures, _shape(values))
        if type(values) is not np.ndarray:
            if may_be_masked and isinstance(values, np.ma.MaskedArray):
                mask = _arrays.erasures(np.ma.getmaskarray(values), values.shape)
                values, erased = values.data, mask if erased is None else mask | erased
            _arrays.check_field(name, values, self.q, self._modulus)
            values = _arrays.unmasked(name, values)
        return _arrays.symbols(name, values, self.q, length, keep_going, erased), erased

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (*self._recipe, self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self._recipe == other._recipe

    def __hash__(self) -> int:
        return hash(self._text)

    def __repr__(self) -> str:
        return self._text


def _list_settings(radius: int | None, size: int | None, multiplicity: int | None) -> ListSettings:
    radius, size = optional("radius", radius), optional("list_size", size)
    return radius, size, optional("multiplicity", multiplicity)


def _shape(values: Any) -> tuple[int, ...]:
    return (len(values),) if isinstance(values, BYTES) else np.shape(values)


def _like(given: Any, result: Array) -> Array:
    """An array of galois gets its own kind back."""
    return result.view(type(given)) if hasattr(type(given), "irreducible_poly") else result


def _found_like(given: Any, message: Array, codeword: Array, numbers: Array) -> Found:
    return Found(_like(given, message), _like(given, codeword), numbers)
