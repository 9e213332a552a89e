#include "store/csv_write.h"

#include "base/number.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

void csv_write_text(FILE *out, const char *text) {
    const char first = text[strspn(text, " \t\r\n")];
    const bool is_formula = first && strchr("=+-@", first);
    const bool is_quoted = strpbrk(text, ",;\"\t\r\n") != NULL;
    if (is_quoted) fputc('"', out);
    if (is_formula) fputc('\'', out);
    for (; *text; text++) {
        if (*text == '"') fputc('"', out);
        fputc(*text, out);
    }
    if (is_quoted) fputc('"', out);
}

typedef struct {
    uint64_t digits;
    int exponent; /* of ten, for the last digit */
} Decimal;

/* The idea is that of Adams, "Ryu: fast float-to-string conversion": drop digits while a whole
 * number still lies between the halfway points to the neighbouring doubles. From 1e-14 to 1e15 the
 * scaled bounds are exact in 128 bits, so no table is needed. */
static Decimal shortest_decimal(double size) {
    uint64_t bits = 0;
    memcpy(&bits, &size, sizeof bits);
    const uint64_t fraction = bits & ((1ULL << 52) - 1), middle = 4 * (fraction | 1ULL << 52);
    const int binary = (int)(bits >> 52) - 1023;
    const int places = 16 - (int)floor(binary * M_LN2 / M_LN10), shift = 54 - binary - places;
    __uint128_t scale = 1;
    for (int i = 0; i < places; i++) scale *= 5;
    uint64_t low = (uint64_t)((middle - (fraction ? 2 : 1)) * scale >> shift) + 1;
    uint64_t high = (uint64_t)(((middle + 2) * scale - 1) >> shift), unit = 1;
    int exponent = -places;
    for (; (low + 9) / 10 <= high / 10; unit *= 10, exponent++) {
        low = (low + 9) / 10;
        high /= 10;
    }
    const uint64_t nearest = ((uint64_t)(middle * scale >> (shift - 1)) + unit) / (2 * unit);
    return (Decimal){nearest < low ? low : nearest > high ? high : nearest, exponent};
}

static char *append(char *out, const char *text, int count) {
    return mempcpy(out, text, (size_t)count);
}

/* In the form of printf's %g. */
static char *format_decimal(char *out, Decimal decimal) {
    static const char ZEROS[] = "0.000000000000000";
    char buffer[20], *digits = buffer + sizeof buffer;
    int count = 0;
    for (; decimal.digits; decimal.digits /= 10, count++)
        *--digits = (char)('0' + decimal.digits % 10);
    const int whole = count + decimal.exponent;
    if (whole >= count) return append(append(out, digits, count), ZEROS + 2, whole - count);
    if (whole <= 0 && whole > -4) return append(append(out, ZEROS, 2 - whole), digits, count);
    const int before = whole > 0 ? whole : 1, power = 1 - whole;
    out = append(out, digits, before);
    if (count > before) out = append(append(out, ".", 1), digits + before, count - before);
    const char tail[] = {'e', '-', (char)('0' + power / 10), (char)('0' + power % 10)};
    return append(out, tail, whole > 0 ? 0 : sizeof tail);
}

char *csv_format_number(char *out, double value) {
    if (isnan(value)) return out;
    if (signbit(value)) *out++ = '-';
    const double size = fabs(value);
    if (size == 0) return append(out, "0", 1);
    if (size >= 1e-14 && size < 1e15) return format_decimal(out, shortest_decimal(size));
    const NumberText number = number_format(size);
    return append(out, number.text, (int)strlen(number.text));
}
