/* A figure as a gnuplot script that holds its own data. */
#pragma once

#include "base/error.h"
#include "plot/figure.h"

#include <stdio.h>

typedef enum { PICTURE_PNG, PICTURE_SVG, PICTURE_PDF } PictureFormat;

/* From the ending of a file's name. */
bool picture_format(const char *path, PictureFormat *format, Error *error);

/* The script draws into the file `output`, or on standard output if that is NULL. Returns false if
 * memory is short; the caller checks the stream. */
bool script_write(FILE *out, const Figure *figure, PictureFormat format, const char *output);
