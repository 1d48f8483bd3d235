"""galois and reedsolo, as real clients."""

import galois
import numpy as np
import pytest
import reedsolo

import rscover


@pytest.mark.parametrize("q, n, k, first_root", [(16, 15, 9, 1), (31, 30, 20, 0)])
def test_words_of_galois_decode_to_its_messages(q, n, k, first_root):
    theirs = galois.ReedSolomon(n, k, c=first_root, field=galois.GF(q))
    ours = rscover.Code.cyclic(q, n, k, first_root=first_root)
    messages = theirs.field.Random((20, k), seed=1)
    words = theirs.encode(messages)
    assert np.array_equal(ours.encode(messages), words)
    words[:, : theirs.t] += theirs.field(1)
    found = ours.decode(words)
    assert type(found.message) is theirs.field
    assert np.array_equal(found.message, messages)
    assert found.distance.tolist() == [theirs.t] * 20


def test_another_field_is_an_error():
    code, other = rscover.Code(16, 4, 2), galois.GF(16, irreducible_poly="x^4+x^3+1")
    for word in (other([1, 2, 3, 4]), [other([1, 2, 3, 4])], galois.GF(31)([1, 2, 3, 4])):
        with pytest.raises(ValueError, match="is over GF"):
            code.cover(word)
    with pytest.raises(ValueError, match="points is over GF"):
        rscover.Code(16, 4, 2, points=other([1, 2, 3, 4]))
    matching = rscover.Code(16, 4, 2, modulus=other.irreducible_poly)
    points = other([1, 2, 3, 4])
    assert np.array_equal(matching.encode(other([5, 9])), other(5) + other(9) * points)


@pytest.mark.parametrize("length", [0, 1, 245, 246, 1000])
def test_bytes_are_those_of_reedsolo(length):
    code, data = (
        rscover.Code.standard("reedsolo", n=255, k=245),
        np.random.default_rng(length).bytes(length),
    )
    blocks = reedsolo.RSCodec(10).encode(data)
    assert code.encode(data) == blocks
    damaged = bytearray(byte ^ (i % 255 < 5) for i, byte in enumerate(blocks))
    assert code.decode(damaged) == rscover.FoundBytes(data, bytes(blocks), 5 * -(-length // 245))
    lost = np.arange(len(blocks)) % 255 < 10
    damaged = bytes(byte ^ int(flip) for byte, flip in zip(blocks, lost, strict=True))
    assert code.decode(damaged, erasures=lost).message == data


def test_a_block_that_fails_is_named_or_passed_on():
    code = rscover.Code.standard("dvb")
    blocks = code.encode(bytes(188)) + bytes(range(204))
    with pytest.raises(ValueError, match="block 1, at byte 204"):
        code.decode(blocks)
    found = code.decode(blocks, keep_going=True)
    assert (found.message, found.distance) == (bytes(188) + bytes(range(188)), -1)
