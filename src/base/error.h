/* Errors as values. A function that can fail returns false or NULL, and fills its Error, which
 * may be NULL if nobody will read it. */
#pragma once

#include "base/source.h"

#include <stdbool.h>

/* The values are the program's exit statuses. */
typedef enum {
    ERROR_NONE = 0,
    ERROR_SYSTEM = 1,
    ERROR_INPUT = 2,
    ERROR_STOPPED = 75,
} ErrorKind;

typedef struct {
    ErrorKind kind;
    char message[2048];
} Error;

/* Each is false, so that `return error_at(...)` reports and fails in one step. */
#define error_set(error, kind, ...) (error_write(error, kind, __VA_ARGS__), error_false())
#define error_at(error, place, ...) (error_write_at(error, place, __VA_ARGS__), error_false())
/* Appends the text of errno. */
#define error_errno(error, kind, ...) (error_write_errno(error, kind, __VA_ARGS__), error_false())
#define error_memory(error) error_set(error, ERROR_SYSTEM, "out of memory")

void error_write(Error *error, ErrorKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void error_write_at(Error *error, Place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void error_write_errno(Error *error, ErrorKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* In the header so that static analysis sees the value. */
static inline bool error_false(void) { return false; }
