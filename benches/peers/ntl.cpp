// Victor Shoup's NTL, on the n-th roots of unity: its own transform, and its half-gcd for the locator.
// The argument is the root. Putting words into the transform's order is not timed.
#include <NTL/FFT.h>
#include <NTL/lzz_pX.h>

#include <algorithm>
#include <ctime>
#include <iostream>
#include <unordered_map>
#include <vector>

using namespace NTL;
using Values = std::vector<long>;

static long n, k, levels;
static Values points;

static Values read(long count) {
    Values values(count);
    for (long &value : values) std::cin >> value;
    return values;
}

static Values forward(const zz_pX &f) {
    Values values(n);
    for (long i = 0; i <= deg(f); i++) values[i] = rep(f[i]);
    FFTFwd(values.data(), values.data(), levels, *zz_pInfo->p_info);
    return values;
}

static zz_pX polynomial(const Values &coefficients) {
    zz_pX f;
    f.SetLength(coefficients.size());
    for (size_t i = 0; i < coefficients.size(); i++) f[i].LoopHole() = coefficients[i];
    f.normalize();
    return f;
}

static zz_pX inverse(Values values) {
    FFTRev1(values.data(), values.data(), levels, *zz_pInfo->p_info);
    return polynomial(values);
}

static zz_pX vanishing(const long *slots, long count) {
    if (count > 32) return vanishing(slots, count / 2) * vanishing(slots + count / 2, count - count / 2);
    vec_zz_p roots;
    for (long i = 0; i < count; i++) roots.append(zz_p(points[slots[i]]));
    return BuildFromRoots(roots);
}

// Forney's formula at the roots of the locator, with one inversion in all. Returns the message.
static zz_pX repair(Values word, const zz_pX &received, const zz_pX &locator, const Values &slots) {
    long count = slots.size();
    Values numerators = forward((locator * (received >> (n - count))) >> count);
    Values slopes = forward(diff(locator));
    std::vector<zz_p> divisors(count), products(count + 1, zz_p(1));
    for (long i = 0; i < count; i++) {
        divisors[i] = zz_p(slopes[slots[i]]) * points[slots[i]];
        products[i + 1] = products[i] * divisors[i];
    }
    zz_p factor = n * inv(products[count]);
    for (long i = count - 1; i >= 0; i--) {
        word[slots[i]] = rep(word[slots[i]] - numerators[slots[i]] * factor * products[i]);
        factor *= divisors[i];
    }
    return inverse(word);
}

static zz_pX decode(const Values &word) {
    zz_pX received = inverse(word), locator;
    MinPolySeq(locator, VectorCopy(reverse(received, n - 1), n - k), (n - k) / 2);
    Values values = forward(locator), slots;
    for (long slot = 0; slot < n; slot++)
        if (values[slot] == 0) slots.push_back(slot);
    return repair(word, received, locator, slots);
}

template <class Work> static void print_fastest(Work work) {
    double fastest = 1e9;
    for (std::clock_t end = std::clock() + CLOCKS_PER_SEC / 2, start; (start = std::clock()) < end;) {
        work();
        fastest = std::min(fastest, double(std::clock() - start) / CLOCKS_PER_SEC);
    }
    std::cout << fastest << '\n';
}

int main(int argc, char **argv) {
    Values job = read(4);
    if (argc != 2 || job[3] != 1) return 2;
    n = job[1], k = job[2], levels = NextPowerOfTwo(n);
    zz_p::UserFFTInit(job[0]);
    points = forward(zz_pX(INIT_MONO, 1));
    std::unordered_map<long, long> slot_at;
    for (long slot = 0; slot < n; slot++) slot_at[points[slot]] = slot;
    Values slot_of;
    for (zz_p x(1); long(slot_of.size()) < n; x *= atol(argv[1])) slot_of.push_back(slot_at[rep(x)]);

    zz_pX message = polynomial(read(k)), decoded, filled;
    Values given = read(n), is_erased = read(n), received(n), codeword, erasures;
    print_fastest([&] { codeword = forward(message); });
    Values holed = codeword;
    for (long i = 0; i < n; i++) {
        received[slot_of[i]] = given[i];
        if (is_erased[i]) erasures.push_back(slot_of[i]), holed[slot_of[i]] = 0;
    }
    print_fastest([&] { decoded = decode(received); });
    print_fastest([&] {
        filled = repair(holed, inverse(holed), vanishing(erasures.data(), erasures.size()), erasures);
    });
    for (long slot : slot_of) std::cout << codeword[slot] << ' ';
    for (const zz_pX &f : {decoded, filled})
        for (long i = 0; i < k; i++) std::cout << coeff(f, i) << ' ';
}
