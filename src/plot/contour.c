/* Marching squares. */
#include "plot/contour.h"

#include <math.h>
#include <stdbool.h>

static const int CORNERS[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};

/* Goes round a square, and returns how many sides are crossed: 0, 2 or 4. */
static int find_crossings(const double *heights, double crossings[4][2]) {
    int count = 0;
    for (int side = 0; side < 4; side++) {
        const double from = heights[side], to = heights[(side + 1) % 4];
        if (!isfinite(from)) return 0;
        if ((from > 0) == (to > 0)) continue;
        for (int i = 0; i < 2; i++)
            crossings[count][i] =
                CORNERS[side][i] + (CORNERS[side + 1][i] - CORNERS[side][i]) * from / (from - to);
        count++;
    }
    return count;
}

int contour_find(const double *values, int width, int height, double level, double *const *ends) {
    int count = 0;
    for (int y = 0; y + 1 < height; y++) {
        for (int x = 0; x + 1 < width; x++) {
            double heights[4], crossings[4][2], sum = 0;
            for (int i = 0; i < 4; i++)
                sum += heights[i] = values[(y + CORNERS[i][1]) * width + x + CORNERS[i][0]] - level;
            const int found = find_crossings(heights, crossings);
            /* At a saddle, the segments cut off the two corners that differ from the middle. */
            const bool cuts_first = found == 4 && (sum > 0) != (heights[0] > 0);
            for (int i = 0; ends && i < found; i++) {
                const double *point = crossings[(i + cuts_first) % 4];
                ends[i % 2 * 2][count + i / 2] = x + point[0];
                ends[i % 2 * 2 + 1][count + i / 2] = y + point[1];
            }
            count += found / 2;
        }
    }
    return count;
}
