/* Steps through text that is known to be valid UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static inline bool utf8_is_continuation(char byte) { return (byte & 0xC0) == 0x80; }

/* The bytes of the character at `text`. */
static inline size_t utf8_width(const char *text) {
    size_t width = 1;
    while (*text && utf8_is_continuation(text[width])) width++;
    return width;
}

static inline uint32_t utf8_code(const char *text) {
    const size_t width = utf8_width(text);
    uint32_t code = (unsigned char)text[0];
    if (width > 1) code &= 0x7Fu >> width;
    for (size_t i = 1; i < width; i++) code = code << 6 | (text[i] & 0x3F);
    return code;
}

static inline int utf8_count(const char *from, const char *to) {
    int count = 0;
    for (; from < to; from++) count += !utf8_is_continuation(*from);
    return count;
}

/* In characters. */
static inline int utf8_length(const char *text) { return utf8_count(text, text + strlen(text)); }
