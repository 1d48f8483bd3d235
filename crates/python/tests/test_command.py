"""The package and the command give the same bits. `rscover` must be on the path."""

import json
import shlex
import subprocess
from dataclasses import asdict

import numpy as np
import pytest

import rscover
from rscover import Code, Codebook


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(line):
    arguments = ["rscover", *shlex.split(line), "--format", "json"]
    output = subprocess.run(arguments, check=True, stdout=subprocess.PIPE).stdout
    return [json.loads(record) for record in output.splitlines()]


def draw(*shape):
    return np.random.default_rng(1).normal(size=(*shape, 2)) @ [1, 1j]


@pytest.mark.parametrize(
    "code, flags",
    [
        (
            Code(17, 16, 8, points="roots", systematic=True),
            "--q 17 --n 16 --k 8 --points roots --systematic",
        ),
        (
            Code(9, 3, 1, multipliers=[1, 5, 7], modulus=[1, 0, 1]),
            "--q 9 --n 3 --k 1 --multipliers 1,5,7 --modulus 1,0,1",
        ),
        (Code.standard("ccsds-dual", n=20, k=4), "--standard ccsds-dual --n 20 --k 4"),
        (Code(64, 6, 3, metric="rank"), "--q 64 --n 6 --k 3 --metric rank"),
    ],
)
@pytest.mark.parametrize("method", ["bw", "search"])
def test_words(code, flags, method):
    words = np.random.default_rng(0).integers(code.q, size=(5, code.n))
    np.save("words.npy", words)
    flags += f" --method {method} --seed 3"
    found, records = code.cover(words, method=method, seed=3), command(f"cover {flags} words.npy")
    for name in ("message", "codeword", "distance", "proven_nearest"):
        assert getattr(found, name).tolist() == [record[name] for record in records]
    assert np.array_equal(code.encode(found.message), found.codeword)
    mean = code.simulate(100, method=method, seed=3)
    [record] = command(f"simulate hamming {flags} --trials 100")
    assert (mean.mean, mean.standard_error) == (record["mean_distance"], record["distance_se"])
    assert mean.mean_punctures == record.get("mean_punctures")


@pytest.mark.parametrize(
    "make, flags, shape",
    [
        (lambda _: Codebook(8, 20), "--n 8 --bits 20", (8,)),
        (lambda _: Codebook(8, 64, family="tree"), "--n 8 --bits 64 --family tree", (8,)),
        (lambda _: Codebook(3, 9, variances=[4, 2, 1]), "--variances 4,2,1 --bits 9", (3,)),
        (lambda _: Codebook(6, family="crs", q=7, k=3), "--family crs --n 6 --q 7 --k 3", (6,)),
        (
            lambda _: Codebook(4, family="multilevel", q=5, k=2),
            "--family multilevel --n 4 --q 5 --k 2",
            (4,),
        ),
        (lambda _: Codebook.directional((4, 1, 2), 63), "--array 4x1x2 --bits 63", (8,)),
        (lambda _: Codebook(5, 24, rank=2), "--n 5 --rank 2 --bits 24", (5, 3)),
        (lambda h: Codebook.train(h, 12, classes=2), "--train h.npy --classes 2 --bits 12", (4,)),
        (
            lambda _: Codebook.from_covariance(np.diag([3, 2, 1]), 9),
            "--covariance c.npy --bits 9",
            (3,),
        ),
    ],
)
def test_codebooks_and_their_files(make, flags, shape):
    channels = draw(40, *shape)
    np.save("h.npy", channels)
    np.save("c.npy", np.diag([3, 2, 1]))
    book = make(channels)
    book.save("ours.json")
    command(f"codebook {flags} --save theirs.json")
    assert Codebook.load("theirs.json") == book

    sent, records = book.quantize(channels), command("quantize --codebook ours.json h.npy")
    assert sent.index.tolist() == [int(record["index"]) for record in records]
    assert sent.index.dtype == (np.int64 if book.bits < 64 else object)
    assert sent.distance.tolist() == [record["distance"] for record in records]
    assert [int("".join(map(str, bits)), 2) for bits in sent.bits] == sent.index.tolist()

    np.savetxt("index.txt", sent.index, fmt="%s")
    subprocess.run(
        "rscover reconstruct --codebook ours.json index.txt -o w.npy".split(), check=True
    )
    for precoders in (
        book.reconstruct(sent.index),
        book.reconstruct(sent.index.tolist()),
        book.reconstruct(bits=sent.bits),
    ):
        assert np.array_equal(precoders, np.load("w.npy"))
    assert np.array_equal(book.reconstruct(book.quantize(channels[3]).index), precoders[3])

    [drawn] = command("simulate chordal --codebook ours.json --trials 50")
    [given] = command("simulate chordal --codebook ours.json --input h.npy")
    assert book.simulate(50).mean == drawn["mean_distance"]
    assert book.simulate(channels=channels).mean == given["mean_distance"]


def test_baselines():
    [record] = command(
        "simulate chordal --array 4x1x2 --source clustered --family type2 --bits 40 --trials 50"
    )
    mean = rscover.simulate_baseline("type2", "4x1x2", 40, source="clustered", trials=50)
    assert (mean.mean, mean.setup["bits"]) == (record["mean_distance"], record["bits"])


@pytest.mark.parametrize(
    "name, keywords",
    [
        ("hamming", dict(q=17, n=16, k=8)),
        ("rank", dict(q=256, n=8, k=4)),
        ("chordal", dict(q=7, n=6, k=3)),
        ("chordal", dict(n=8, bits=6, rank=2)),
        ("coverage", dict(q=17, n=14, k=2)),
        ("punctures", dict(q=7, n=6, k=4, method="bw")),
        ("crs", dict(q=7, n=6, k=5)),
        ("size", dict(q=9, n=8, k=5)),
    ],
)
def test_bounds(name, keywords):
    [record] = command(f"bounds {name} " + " ".join(f"--{k} {v}" for k, v in keywords.items()))
    record.setdefault("random_code_is_exact", True)
    for field, value in asdict(getattr(rscover.bounds, name)(**keywords)).items():
        assert str(value) == str(record[field])
