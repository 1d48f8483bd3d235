/* Phil Karn's libfec, on the cyclic code of first root 0. The argument is the field's modulus. */
#include <fec.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MAX_LENGTH = 4095, PASSES = 9 };

struct word {
    int message[MAX_LENGTH], received[MAX_LENGTH], erasures[MAX_LENGTH], erased;
    int codeword[MAX_LENGTH], decoded[MAX_LENGTH], filled[MAX_LENGTH];
};

static int q, n, k, count;
static void *code;

static int next(void) {
    int value;
    if (scanf("%d", &value) != 1) exit(1);
    return value;
}

static void encode(struct word *word) {
    memcpy(word->codeword, word->message, k * sizeof(int));
    encode_rs_int(code, word->codeword, word->codeword + k);
}

static void decode(struct word *word) {
    memcpy(word->decoded, word->received, n * sizeof(int));
    decode_rs_int(code, word->decoded, NULL, 0);
}

static void fill(struct word *word) {
    int places[MAX_LENGTH];
    memcpy(word->filled, word->codeword, n * sizeof(int));
    memcpy(places, word->erasures, word->erased * sizeof(int));
    for (int i = 0; i < word->erased; i++) word->filled[places[i]] = 0;
    decode_rs_int(code, word->filled, places, word->erased);
}

static void print_fastest(void (*work)(struct word *), struct word *words) {
    double fastest = 1e9;
    for (int pass = 0; pass < PASSES; pass++) {
        clock_t start = clock();
        for (int i = 0; i < count; i++) work(&words[i]);
        double seconds = (double)(clock() - start) / CLOCKS_PER_SEC / count;
        if (seconds < fastest) fastest = seconds;
    }
    printf("%g\n", fastest);
}

static void print(const int *symbols, int length) {
    for (int i = 0; i < length; i++) printf("%d ", symbols[i]);
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    q = next(), n = next(), k = next(), count = next();
    code = init_rs_int(__builtin_ctz(q), atoi(argv[1]), 0, 1, n - k, q - 1 - n);
    struct word *words = calloc(count, sizeof *words);
    for (struct word *word = words; word < words + count; word++) {
        for (int i = 0; i < k; i++) word->message[i] = next();
        for (int i = 0; i < n; i++) word->received[i] = next();
        for (int i = 0; i < n; i++)
            if (next()) word->erasures[word->erased++] = i;
    }
    print_fastest(encode, words);
    print_fastest(decode, words);
    print_fastest(fill, words);
    for (struct word *word = words; word < words + count; word++) {
        print(word->codeword, n);
        print(word->decoded, k);
        print(word->filled, k);
    }
}
