#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Leaves room in the message for a place and its source line. */
enum { CAUSE_BYTES = 1024 };

void error_write(Error *error, ErrorKind kind, const char *format, ...) {
    if (!error) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->kind = kind;
}

void error_write_at(Error *error, Place place, const char *format, ...) {
    if (!error) return;
    char cause[CAUSE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    place_describe(place, cause, error->message, sizeof error->message);
    error->kind = ERROR_INPUT;
}

void error_write_errno(Error *error, ErrorKind kind, const char *format, ...) {
    const int number = errno;
    char action[CAUSE_BYTES], reason[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(action, sizeof action, format, arguments);
    va_end(arguments);
    error_write(error, kind, "%s: %s", action, strerror_r(number, reason, sizeof reason));
}
