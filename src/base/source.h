/* The text of an input file, and places in it. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    const char *text; /* UTF-8 with "\n" line ends, terminated */
    size_t length;
} Source;

typedef struct {
    const Source *source; /* NULL for what the program made up itself */
    size_t offset;
} Place;

/* Both count from 1; a column counts characters, not bytes. */
int place_line(Place place);
int place_column(Place place);

/* Writes "file:line:column: message", then the source line with a caret under the place. */
void place_describe(Place place, const char *message, char *out, size_t size);
