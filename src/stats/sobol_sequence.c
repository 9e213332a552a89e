/* GSL's sequence has 40 axes and cannot jump to a point, so the axes are built here. Each takes the
 * next primitive polynomial. Its first directions are free, and are chosen to make it unlike the
 * axes before it. */
#include "stats/sobol_sequence.h"

#include "stats/random.h"

#include <math.h>

enum {
    CANDIDATES = 64,  /* for the free directions of an axis */
    NEIGHBOURS = 128, /* earlier axes that it is compared with */
    DIGITS = 3,       /* leading binary digits that are compared */
    PATTERNS = 1 << DIGITS,
};

static int degree_of(uint32_t polynomial) { return 31 - __builtin_clz(polynomial); }

/* Whether the powers of x run through every remainder but 0. */
static bool is_primitive(uint32_t polynomial) {
    const int degree = degree_of(polynomial);
    uint32_t power = 1, period = 0;
    do {
        power <<= 1;
        if (power >> degree) power ^= polynomial;
        period++;
    } while (power != 1);
    return period == (1u << degree) - 1;
}

static SobolAxis make_axis(uint32_t polynomial, uint64_t key) {
    const int degree = degree_of(polynomial);
    SobolAxis axis = {{0}};
    uint32_t *v = axis.directions;
    for (int i = 0; i < degree; i++) v[i] = ((uint32_t)random_bits(key, i) | 1) << (31 - i);
    for (int i = degree; i < SOBOL_BITS; i++) {
        v[i] = v[i - degree] >> degree;
        for (int back = 1; back <= degree; back++)
            if (polynomial >> (degree - back) & 1) v[i] ^= v[i - back];
    }
    return axis;
}

/* For each set of leading digits: the bits of the index that the parity of those digits follows. */
typedef struct {
    uint32_t masks[PATTERNS];
} Signature;

static Signature sign_axis(const SobolAxis *axis) {
    Signature signature = {{0}};
    for (int digit = 0; digit < DIGITS; digit++) {
        uint32_t mask = 0;
        for (int i = 0; i < SOBOL_BITS; i++) mask |= (axis->directions[i] >> (31 - digit) & 1) << i;
        for (int set = 0; set < 1 << digit; set++)
            signature.masks[set | 1 << digit] = signature.masks[set] ^ mask;
    }
    return signature;
}

/* Two masks that share their lowest k bits tie the axes together over the first 2^k points. That
 * matters more the longer it lasts, and the coarser the digits are. */
static double likeness(const Signature *one, const Signature *other) {
    double sum = 0;
    for (uint32_t a = 1; a < PATTERNS; a++)
        for (uint32_t b = 1; b < PATTERNS; b++) {
            const int shared = __builtin_ctz((one->masks[a] ^ other->masks[b]) | 1u << 24);
            sum += (double)((uint64_t)1 << 2 * (shared + 2 * DIGITS - degree_of(a) - degree_of(b)));
        }
    return sum;
}

static SobolAxis choose_axis(uint32_t polynomial, const Signature *earlier, int count) {
    SobolAxis best = {{0}};
    double least = INFINITY;
    for (int candidate = 0; candidate < CANDIDATES; candidate++) {
        const SobolAxis axis = make_axis(polynomial, random_bits(polynomial, candidate));
        const Signature signature = sign_axis(&axis);
        double sum = 0;
        for (int i = count > NEIGHBOURS ? count - NEIGHBOURS : 0; i < count && sum < least; i++)
            sum += likeness(&signature, &earlier[i]);
        if (sum < least) least = sum, best = axis;
    }
    return best;
}

const SobolAxis *sobol_axes(Arena *arena, int count) {
    SobolAxis *axes = ARENA_NEW(arena, SobolAxis, count + 1);
    Signature *signatures = ARENA_NEW(arena, Signature, count);
    if (!axes || !signatures) return NULL;
    for (int i = 0; i < SOBOL_BITS; i++) axes[0].directions[i] = 1u << (31 - i);
    uint32_t polynomial = 1;
    for (int i = 1; i < count; i++) {
        do polynomial += 2;
        while (!is_primitive(polynomial));
        signatures[i - 1] = sign_axis(&axes[i - 1]);
        axes[i] = choose_axis(polynomial, signatures, i);
    }
    return axes;
}

/* Flips each digit by a coin that depends on the digits above it. One word holds the 63 coins of
 * six levels of that tree. */
static uint64_t scramble(uint32_t digits, uint64_t key) {
    enum { LEVELS = 6 };
    uint64_t scrambled = 0, path = 1, node = 1, coins = 0;
    for (int i = 0; i < SOBOL_BITS; i++) {
        if (i % LEVELS == 0) coins = random_bits(key, path), node = 1;
        const uint64_t digit = digits >> (31 - i) & 1;
        scrambled = scrambled << 1 | (digit ^ (coins >> node & 1));
        path = path << 1 | digit;
        node = node << 1 | digit;
    }
    return scrambled << SOBOL_BITS | random_bits(key, path) >> SOBOL_BITS;
}

double sobol_coordinate(const SobolAxis *axis, uint64_t key, uint32_t index) {
    uint32_t digits = 0;
    for (; index; index &= index - 1) digits ^= axis->directions[__builtin_ctz(index)];
    return random_fraction(scramble(digits, key));
}
