/* What the libFuzzer targets share. A reader may refuse its input, but only as bad input. */
#pragma once

#include "base/decode.h"

#include <gsl/gsl_errno.h>
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline const Source *fuzz_source(Arena *arena, const void *data, size_t size, Error *error) {
    gsl_set_error_handler_off();
    return source_decode(arena, "fuzz", data, size, error);
}

static inline int fuzz_end(Arena *arena, bool succeeded, const Error *error) {
    if (!succeeded && (error->kind != ERROR_INPUT || !error->message[0])) abort();
    arena_free(arena);
    return 0;
}
