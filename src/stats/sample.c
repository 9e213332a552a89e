#include "stats/sample.h"

const Sample *sample_read(Arena *arena, const Yaml *section, Error *error) {
    (void)arena;
    error_write_at(error, section->place, "not available");
    return NULL;
}

double sample_draw(const Sample *sample, int64_t draw, int coordinate) {
    (void)sample, (void)draw, (void)coordinate;
    return 0;
}

void sample_support(const Sample *sample, int coordinate, double *low, double *high) {
    (void)sample, (void)coordinate;
    *low = *high = 0;
}
