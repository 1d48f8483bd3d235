"""Arrays as they come, and bad ones."""

import numpy as np
import pytest

from rscover import Code, Codebook

CODE = Code(251, 10, 4)
MESSAGES = np.random.default_rng(0).integers(100, size=(2, 3, 4))
WORDS = CODE.encode(MESSAGES)
BOOK = Codebook(4, 12)


@pytest.mark.parametrize("dtype", "i1 u1 i2 u2 i4 u4 i8 u8 >i4 f2 f4 f8 O".split())
def test_every_type_gives_the_same_words(dtype):
    assert np.array_equal(CODE.encode(MESSAGES.astype(dtype)), WORDS)


def test_every_layout_gives_the_same_messages():
    unaligned = np.frombuffer(b"\0" + WORDS.tobytes(), WORDS.dtype, offset=1).reshape(WORDS.shape)
    for words in (
        np.asfortranarray(WORDS),
        np.repeat(WORDS, 2, -1)[..., ::2],
        WORDS.tolist(),
        unaligned,
    ):
        assert np.array_equal(CODE.decode(words).message, MESSAGES)
    assert CODE.decode(WORDS[:0]).message.shape == (0, 3, 4)
    assert BOOK.reconstruct(BOOK.quantize(np.zeros((0, 4))).index).shape == (0, 4)
    assert CODE.cover(bytes(WORDS[0, 0].tolist())).distance == 0


def test_a_long_batch_is_the_same_on_any_threads():
    words = np.random.default_rng(1).integers(251, size=(30_000, 10))
    one, three = (CODE.cover(words, method="bw", threads=threads) for threads in (1, 3))
    assert np.array_equal(one.codeword, three.codeword)
    assert np.array_equal((one.codeword != words).sum(-1), one.distance)


@pytest.mark.parametrize("value", [251, -1, 2**32 + 1, 2**63, 2**70, 1.5, float("nan"), None])
def test_a_bad_symbol_is_named_or_marked_or_erased(value):
    words = WORDS.astype(np.array(value).dtype)
    words[1, 2, 5] = value
    with pytest.raises(ValueError, match=r"words\[1, 2") as error:
        CODE.decode(words)
    assert str(value) in str(error.value)
    found = CODE.decode(words, keep_going=True)
    assert found.distance.tolist() == [[0, 0, 0], [0, 0, -1]]
    assert np.argwhere(found.bad).tolist() == [[1, 2]]
    erased = np.broadcast_to(np.arange(10) == 5, words.shape)
    assert np.array_equal(CODE.decode(words, erasures=erased[0, 0]).message, MESSAGES)
    assert np.array_equal(CODE.decode(np.ma.array(words, mask=erased)).message, MESSAGES)


def test_a_far_word_is_undecoded_but_not_bad():
    found = CODE.decode([1, 0, 0, 7, 9, 9, 200, 3, 3, 1])
    assert (found.distance, found.candidates, found.bad) == (-1, 0, False)


def test_bad_channels_are_named_or_marked():
    channels = np.array([[1, 2, 3, 4], [0, 0, 0, 0], [1, np.nan, 0, 0]])
    with pytest.raises(ValueError, match=r"channels\[1\]"):
        BOOK.quantize(channels)
    sent = BOOK.quantize(channels.T, axis=0, keep_going=True)
    assert sent.index.tolist() == [BOOK.quantize(channels[0]).index, -1, -1]
    precoders = BOOK.reconstruct(sent.index, keep_going=True)
    assert np.allclose(np.linalg.norm(precoders, axis=-1), [1, 0, 0])


def test_matrices_lie_on_any_axes():
    book, channels = Codebook(4, 16, rank=2), np.random.default_rng(2).normal(size=(5, 4, 3))
    index = book.quantize(channels).index
    assert np.array_equal(book.quantize(channels.swapaxes(1, 2), axis=-1).index, index)
    assert np.array_equal(
        book.quantize(channels.transpose(1, 2, 0), axis=0, stream_axis=1).index, index
    )


@pytest.mark.parametrize(
    "call, text",
    [
        (lambda: Code(6, 4, 2), "6"),
        (lambda: Code(7, -1, 2), "n = -1"),
        (lambda: Code(7, 6.5, 2), "n = 6.5"),
        (lambda: Code(7, 2**40, 2), "1099511627776"),
        (lambda: Code(7, 3, 2, points=[1, 2]), "points has 2"),
        (lambda: Code.standard("dvd"), "dvd"),
        (lambda: CODE.encode(b"abcd"), "251"),
        (lambda: CODE.encode("abcd"), "messages"),
        (lambda: CODE.encode([1j, 0, 0, 0]), "complex"),
        (lambda: CODE.decode(WORDS[..., :9]), "10 long"),
        (lambda: CODE.decode(WORDS, erasures=[1, 2]), "booleans"),
        (lambda: CODE.decode(WORDS, threads=0), "threads = 0"),
        (lambda: CODE.cover(WORDS, method="best"), "best"),
        (lambda: CODE.cover(WORDS, effort=float("nan")), "NaN"),
        (lambda: CODE.cover(np.ma.masked_greater(WORDS, 100)), "masked"),
        (lambda: CODE.simulate(0), "trials"),
        (lambda: CODE.simulate(10, shard=(0, 2)), "shard"),
        (lambda: Codebook(4), "give bits"),
        (lambda: Codebook(4, 8, rank=4), "4"),
        (lambda: Codebook.train(np.ones((3, 4)), 8), "3"),
        (lambda: Codebook.from_covariance([[1, 2], [3, 4]], 8), "Hermitian"),
        (lambda: BOOK.quantize(np.ones((4, 3))), "axis"),
        (lambda: BOOK.reconstruct([1, 4096]), r"index\[1\] = 4096"),
        (lambda: BOOK.reconstruct(np.array([-1])), "-1"),
        (lambda: BOOK.reconstruct(1.0), "float"),
        (lambda: BOOK.reconstruct(bits=[2] * 12), "0 or 1"),
        (lambda: BOOK.simulate(source="clustered", array=8), "8"),
    ],
)
def test_bad_arguments_are_named(call, text):
    with pytest.raises((ValueError, TypeError), match=text):
        call()
