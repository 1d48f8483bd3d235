"""Times SageMath's decoders on one job: JSON on standard input, JSON on standard output.

A job has q, n, k, words, a task ("cover" or "decode"), a decoder ("bw", "gao" or "gs") and, for
"gs", the radius after each number of punctures. Decoders are built before the clock starts. A run
that is far slower than "seconds_to_beat" for each word is ended by a signal.
"""

import itertools
import json
import signal
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

from sage.all__sagemath_modules import GF, ZZ, vector
from sage.coding.decoder import DecodingError
from sage.coding.grs_code import (
    GeneralizedReedSolomonCode,
    GRSBerlekampWelchDecoder,
    GRSGaoDecoder,
)
from sage.coding.guruswami_sudan.gs_decoder import GRSGuruswamiSudanDecoder

# From a word to the message polynomials that are found for it.
Stage = Callable[[Any], list[Any]]
# Passes over the words repeat for this long, and the fastest counts.
BUDGET_SECONDS: float = 2.0


def least_parameters(n: int, k: int, radius: int) -> tuple[Any, Any]:
    """The cheapest multiplicity and list size. SageMath's own search needs its symbolic ring."""
    pairs = ((s, size) for size in itertools.count(1) for s in range(1, size + 1))
    reaches = GRSGuruswamiSudanDecoder.gs_satisfactory
    return next((ZZ(s), ZZ(size)) for s, size in pairs if reaches(radius, s, size, n_k=(n, k)))


def build_stage(code: Any, decoder: str, radius: int) -> Stage:
    """Also fills the lazy caches that the first word would pay for."""
    n, k = int(code.length()), int(code.dimension())
    encoder = code.encoder("EvaluationPolynomial")
    if decoder == "gs" and n > k:
        encoder.unencode(code.zero())
        if radius == 0:
            return lambda word: [encoder.unencode(word)] if word in code else []
        parameters = least_parameters(n, k, radius)
        return GRSGuruswamiSudanDecoder(
            code, tau=ZZ(radius), parameters=parameters, root_finder="RothRuckenstein"
        ).decode_to_message
    unique = (GRSBerlekampWelchDecoder if decoder == "bw" else GRSGaoDecoder)(code)

    def attempt(word: Any) -> list[Any]:
        try:
            return [unique.decode_to_message(word)]
        except (DecodingError, ValueError):
            return []

    attempt(code.zero())
    return attempt


def main() -> None:
    job: dict[str, Any] = json.load(sys.stdin)
    q, n, k = job["q"], job["n"], job["k"]
    field = GF(q, "a")
    points = [field.from_integer(i % q) for i in range(1, n + 1)]
    codes = [GeneralizedReedSolomonCode(points[: n - i], k) for i in range(len(job["radii"]))]
    stages = [build_stage(code, job["decoder"], r) for code, r in zip(codes, job["radii"])]
    encoder = codes[0].encoder("EvaluationPolynomial")
    words = [vector(field, [field.from_integer(x) for x in word]) for word in job["words"]]

    def cover(word: Any) -> list[int]:
        for punctures, stage in enumerate(stages):
            if found := stage(word[: n - punctures]):
                return [min((encoder.encode(f) - word).hamming_weight() for f in found), punctures]
        raise AssertionError("the stage of length k accepts every word")

    def coefficients(message: Any) -> list[int]:
        return [int(c) if field.degree() == 1 else c.to_integer() for c in message.padded_list(k)]

    work: Callable[[Any], list[Any]] = cover if job["task"] == "cover" else stages[0]
    passes: list[float] = []
    if job["seconds_to_beat"] is not None:
        # Compiled loops cannot be interrupted, so the timer's signal ends the process.
        limit = 2 * max(BUDGET_SECONDS, job["seconds_to_beat"] * len(words))
        signal.setitimer(signal.ITIMER_PROF, limit + BUDGET_SECONDS)
    while sum(passes) < BUDGET_SECONDS:
        start = time.process_time()
        answers = [work(word) for word in words]
        passes.append(time.process_time() - start)
    if job["task"] == "decode":
        answers = [sorted(map(coefficients, found)) for found in answers]
    seconds = min(passes) / len(words)
    report = {"answers": answers, "seconds": seconds, "version": version("passagemath-modules")}
    json.dump(report, sys.stdout, default=int)


if __name__ == "__main__":
    main()
