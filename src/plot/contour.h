#pragma once

/* Finds where values on a grid, with x running fastest, cross `level`. Returns the number of
 * segments. Unless `ends` is NULL, writes their x, y, x and y to its four columns, in units of
 * cells. A square with a corner that is not finite has no segment. */
int contour_find(const double *values, int width, int height, double level, double *const *ends);
