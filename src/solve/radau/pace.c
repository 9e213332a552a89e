/* Chooses the length of each step. */
#include "solve/radau/radau.h"

#include <float.h>
#include <math.h>

/* Rounding down to a level adds to this margin. */
static const double SAFETY = 0.95;
static const double MOST_GROWTH = 16;

void pace_restart(Pace *pace, const Radau *radau) {
    const Step *step = &radau->step;
    const double near = fmin(step->room, fmax(radau_until_output(radau), 1e-3 * step->room));
    const double tolerance = radau->plan->problem.settings.tolerance;
    if (step->anchor.echoes == 0)
        pace->wanted = near * (radau->least_order < 1 ? fmin(tolerance * 10, 0.1) : 0.1);
    pace->ideal = 0;
    pace->failures = 0;
}

bool pace_choose(const Pace *pace, Radau *radau) {
    Step *step = &radau->step;
    const double span = radau->plan->span, left = step->room - step->offset;
    const double wanted = fmin(pace->wanted, radau->own->longest_step * span);
    const double level = fmax(0, ceil(-2 * log2(wanted / span) - 1e-9));
    step->is_last = left <= wanted;
    if (step->is_last) {
        step->length = left;
        step->level = OFF_LEVEL;
        return true;
    }
    if (!(level <= DEEPEST_LEVEL)) return false;
    step->level = (int)level;
    step->length = span * level_share(step->level);
    step->is_last = left - step->length <= 4 * DBL_EPSILON * step->room;
    return step->length > 16 * DBL_EPSILON * step->offset && step->length > DBL_MIN;
}

void pace_reject(Pace *pace, const Radau *radau, double error) {
    const Step *step = &radau->step;
    const double order = radau->least_order;
    const bool is_singular = step->offset == 0 && order < 1;
    double factor = exp2(-++pace->failures / (is_singular ? order : 1));
    if (!isnan(error)) {
        const double power = is_singular ? fmin(1 + step->anchor.echoes * order, NODES) : NODES;
        /* A second failure shows that the error falls more slowly than a smooth one. */
        const double slowed = fmax(power / pace->failures, 1);
        factor = fmin(SAFETY * pow(error, -1 / slowed), 0.75);
    }
    pace->wanted = step->length * fmax(factor, 1e-12);
    pace->ideal = 0;
}

/* Steps can grow with the distance from the breakpoint, so the trend of the ideal step is carried
 * on, though never faster than that distance grows. */
void pace_accept(Pace *pace, const Radau *radau, double error) {
    const Step *step = &radau->step;
    const double ideal = step->length * fmin(SAFETY / sqrt(sqrt(sqrt(error))), MOST_GROWTH);
    const double retreat = step->offset > 0 ? 1 + step->length / step->offset : 1;
    const double trend = pace->ideal > 0 ? fmin(fmax(ideal / pace->ideal, 0.7), retreat) : 1;
    const double wanted =
        fmin(ideal * trend, step->length * (pace->failures ? M_SQRT2 : MOST_GROWTH));
    /* A step that was cut short to land says little about the next. */
    pace->wanted = step->is_last && error < 0.01 ? fmax(wanted, pace->wanted) : wanted;
    pace->ideal = ideal;
    pace->failures = 0;
}
