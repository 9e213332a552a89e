#pragma once

#include "plot/script.h"

/* Has gnuplot draw the figure, and copies the picture to the open file. No shell is involved.
 * `path` is for messages. */
bool gnuplot_draw(const Figure *figure, PictureFormat format, int descriptor, const char *path,
                  Error *error);
