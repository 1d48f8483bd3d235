"""Pickles, shards, forks, threads and signals."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

from rscover import Code, Codebook, merge

CODE = Code(17, 16, 8)


@pytest.mark.parametrize(
    "subject",
    [
        CODE,
        Code.standard("qr", n=26, k=19),
        Code(16, 4, 2, metric="rank"),
        Codebook(4, 8),
        Codebook(4, 8, rank=2),
    ],
    ids=repr,
)
def test_pickled_shards_merge_to_the_whole(subject):
    copy = pickle.loads(pickle.dumps(subject))
    assert (copy, repr(copy)) == (subject, repr(subject))
    shards = [pickle.loads(pickle.dumps(copy.simulate(100, shard=(i, 3)))) for i in (3, 1, 2)]
    assert merge(shards) == subject.simulate(100)


def test_wrong_shards_are_refused():
    first = CODE.simulate(100, shard=(1, 2))
    for others, text in [
        ([], "missing"),
        ([first], "repeated"),
        ([CODE.simulate(100, shard=(2, 3))], "shards = 3"),
        ([CODE.simulate(100, shard=(2, 2), effort=2)], "method"),
        ([Code(17, 16, 8, points="roots").simulate(100, shard=(2, 2))], "code"),
    ]:
        with pytest.raises(ValueError, match=text):
            merge([first, *others])


def everything():
    channels = np.random.default_rng(0).normal(size=(50, 4))
    book = Codebook.train(channels, 8, classes=2)
    return (
        CODE.simulate(200),
        book.quantize(channels).index.tolist(),
        book.quantize(channels[0]).index,
    )


def test_a_forked_worker_works_after_its_parent():
    expected = everything()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(everything).get(timeout=120) == expected


def test_other_threads_run_meanwhile():
    results = []
    worker = threading.Thread(target=lambda: results.append(CODE.simulate(20_000, threads=1)))
    # With no forced switches, this thread comes back before the result only if the GIL is released.
    interval = sys.getswitchinterval()
    CODE.simulate(1)
    sys.setswitchinterval(1000)
    try:
        worker.start()
        was_early = not results
    finally:
        sys.setswitchinterval(interval)
    worker.join()
    assert was_early and results


@pytest.mark.parametrize(
    "endless",
    ["code.simulate(10**11)", "code.cover(np.random.randint(257, size=(10**4, 256)), effort=1e4)"],
)
def test_progress_shows_and_ctrl_c_stops(endless):
    script = f"""
import signal, sys, numpy as np, rscover
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.stderr.isatty = lambda: True
code = rscover.Code(257, 256, 128)
try:
    {endless}
except KeyboardInterrupt:
    print(code.simulate(5, method="bw").trials)
"""
    pipes = dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            assert process.stderr.read(9) == b"\rrscover:"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=120)[0] == b"5\n"
        finally:
            process.kill()
