from collections.abc import Sequence
from typing import TypeAlias, final

from ._arrays import Array
from ._average import Stored, Sums, Trials
from ._code import ListSettings
from ._keywords import Keywords, Shape

__all__ = [
    "VERSION",
    "DEFAULT_TRIALS",
    "Code",
    "Plan",
    "Blocks",
    "Codebook",
    "Quantizer",
    "Channels",
    "simulate_baseline",
    "statistics",
    "merge",
    "word_bounds",
    "bits_of",
    "chordal_bounds",
    "coverage_bounds",
    "puncture_bounds",
    "crs_bounds",
    "size_bounds",
]

_Points: TypeAlias = str | Sequence[int] | None
_Counts: TypeAlias = tuple[list[int], int, int]
_Pair: TypeAlias = tuple[float, float]

VERSION: str
DEFAULT_TRIALS: int

@final
class Code:
    @staticmethod
    def reed_solomon(
        size: Shape,
        modulus: str | None,
        points: _Points,
        multipliers: Sequence[int] | None,
        systematic: bool,
    ) -> Code: ...
    @staticmethod
    def gabidulin(size: Shape, modulus: str | None, points: _Points) -> Code: ...
    @staticmethod
    def cyclic(
        size: Shape, modulus: str | None, first_root: int, generator: int | None
    ) -> Code: ...
    @staticmethod
    def standard(name: str, size: tuple[int | None, int | None, int | None]) -> Code: ...
    def size(self) -> Shape: ...
    def modulus(self) -> list[int]: ...
    def points(self) -> list[int]: ...
    def multipliers(self) -> list[int] | None: ...
    def fingerprint(self) -> int: ...
    def exact_average(
        self, keywords: Keywords, threads: int | None
    ) -> tuple[_Counts, _Counts | None]: ...

@final
class Plan:
    @staticmethod
    def encoder(code: Code) -> Plan: ...
    @staticmethod
    def decoder(code: Code, method: str, settings: ListSettings) -> Plan: ...
    @staticmethod
    def coverer(code: Code, keywords: Keywords) -> Plan: ...
    def apply(
        self,
        input: Array,
        erased: Array | None,
        codewords: Array | None,
        keep_going: bool,
        threads: int | None,
    ) -> tuple[Array, Array, Array]: ...
    def list(
        self, word: Sequence[int], erased: Sequence[bool] | None
    ) -> Sequence[tuple[Sequence[int], Sequence[int], int]]: ...
    def simulate(self, trials: Trials, threads: int | None) -> Stored: ...

@final
class Blocks:
    @staticmethod
    def plan(code: Code, method: str, settings: ListSettings) -> Blocks: ...
    def encode(self, data: bytes, threads: int | None) -> bytes: ...
    def decode(
        self, blocks: bytes, erased: bytes | None, keep_going: bool, threads: int | None
    ) -> tuple[bytes, bytes, int]: ...

@final
class Codebook:
    @staticmethod
    def design(
        family: str | None, array: Shape, is_array: bool, rank: int | None, bits: int
    ) -> Codebook: ...
    @staticmethod
    def with_variances(variances: Sequence[float], rank: int, bits: int) -> Codebook: ...
    @staticmethod
    def sized(
        family: str,
        size: Shape,
        modulus: str | None,
        points: _Points,
        beta: int | None,
        constellation: Array | None,
    ) -> Codebook: ...
    @staticmethod
    def for_covariance(matrix: Array, rank: int, bits: int) -> Codebook: ...
    @staticmethod
    def train(
        channels: Channels, bits: int, classes: int, seed: int, threads: int | None
    ) -> tuple[Codebook, Stored]: ...
    @staticmethod
    def from_json(text: str) -> Codebook: ...
    def to_json(self) -> str: ...
    def describe(self) -> tuple[str, int, int, float, list[int] | None, int | None]: ...
    def indices(self) -> bytes: ...
    def reconstruct(
        self, indices: Array, bases: Array, keep_going: bool, threads: int | None
    ) -> None: ...

@final
class Channels:
    @staticmethod
    def drawn(array: Shape | None, amplitudes: _Pair | None) -> Channels: ...
    @staticmethod
    def given(
        channels: Array, rank: int | None, keep_going: bool, threads: int | None
    ) -> tuple[Channels, int]: ...

@final
class Quantizer:
    @staticmethod
    def plan(codebook: Codebook, takes_matrices: bool, keywords: Keywords) -> Quantizer: ...
    def apply(
        self, channels: Array, indices: Array, numbers: Array, keep_going: bool, threads: int | None
    ) -> None: ...
    def simulate(self, channels: Channels, trials: Trials, threads: int | None) -> Stored: ...

def simulate_baseline(
    name: str, array: Shape, bits: int, channels: Channels, trials: Trials, threads: int | None
) -> tuple[Stored, float]: ...
def statistics(sums: Sums) -> tuple[float, float | None, float]: ...
def merge(first: Stored, second: Stored) -> Stored: ...
def word_bounds(is_rank: bool, q: int, n: int, k: float) -> _Pair: ...
def bits_of(q: int, k: int) -> float: ...
def chordal_bounds(n: int, rank: int, bits: float) -> tuple[float, float, bool]: ...
def coverage_bounds(
    q: int, n: int, k: int, radius: int | None
) -> tuple[int, float, float, int]: ...
def puncture_bounds(q: int, n: int, k: int, method: str) -> tuple[float, float, float | None]: ...
def crs_bounds(
    q: int, n: int, k: int, amplitudes: _Pair | None
) -> tuple[float, float, float, float | None]: ...
def size_bounds(q: int, n: int, k: int) -> tuple[bytes, bytes]: ...
