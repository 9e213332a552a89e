#include "control/dial.h"

#include <math.h>

static const double LOWEST_ROOT = 0.05;
/* The least setting at which a root's derivatives are taken. */
static const double LEAST_SETTING = 1e-6;

/* The least share of the way to `to` that rounding does not blur. */
static double least_share(double from, double to) { return 1e-10 * fabs(from / (to - from)); }

/* Lanes try different times, and no state is zero, so that no term is hidden. */
static void load_typical(const ControlPlan *plan, Frame *frame, const double *values) {
    for (int lane = 0; lane < LANES; lane++) {
        frame->time[lane] = frame->clock[lane] =
            plan->job->start + plan->span * (lane + 0.5) / LANES;
        for (int i = 0; i < plan->state_count; i++)
            frame->states[i * LANES + lane] = values[i] == 0 ? 0.5 : values[i];
        for (int i = 0; i < plan->past_count; i++)
            frame->pasts[i * LANES + lane] =
                frame->states[plan->job->model->pasts[i].state * LANES + lane];
        for (int i = 0; i < plan->control_count; i++) {
            const Control *control = &plan->settings->controls[i];
            frame->values[control->value * LANES + lane] = control->low / 2 + control->high / 2;
        }
    }
}

/* If a row goes as distance^p near `from`, its two derivatives give p. Returns the least, or 1. */
static double root_at(const ControlPlan *plan, Frame *frame, int control, double from, double to) {
    const double near = from + (to - from) * fmax(1e-30, least_share(from, to));
    for (int lane = 0; lane < LANES; lane++)
        frame->values[plan->settings->controls[control].value * LANES + lane] = near;
    frame_run(frame);
    double least = 1;
    for (int i = 0; i < plan->lever_count; i++)
        for (int lane = 0; plan->levers[i].control == control && lane < LANES; lane++) {
            const double *derivatives = frame->results + 2 * i * LANES + lane;
            const double power = 1 + (near - from) * derivatives[LANES] / derivatives[0];
            if (isfinite(power) && power < least) least = power;
        }
    return least > 1 - 1e-6 ? 1 : fmax(least, LOWEST_ROOT);
}

void dials_find(const ControlPlan *plan, Frame *levers, const double *values, Dial *dials) {
    for (int i = 0; i < plan->control_count; i++) {
        const double low = plan->settings->controls[i].low, high = plan->settings->controls[i].high;
        dials[i] = (Dial){low, high, 1};
        if (low == high) continue;
        load_typical(plan, levers, values);
        const double at_low = root_at(plan, levers, i, low, high);
        const double at_high = root_at(plan, levers, i, high, low);
        dials[i] =
            at_high < at_low ? (Dial){high, low, 1 / at_high} : (Dial){low, high, 1 / at_low};
    }
}

double dial_control(const Dial *dial, double setting) {
    if (!(setting > 0)) return dial->from;
    if (setting >= 1) return dial->to;
    const double share = dial->power == 1 ? setting : pow(setting, dial->power);
    return dial->from + (dial->to - dial->from) * share;
}

double dial_setting(const Dial *dial, double control) {
    const double share = (control - dial->from) / (dial->to - dial->from);
    if (!(share > 0)) return 0;
    return share >= 1 ? 1 : dial->power == 1 ? share : pow(share, 1 / dial->power);
}

DialPoint dial_point(const Dial *dial, double control) {
    const double range = dial->to - dial->from, power = dial->power;
    if (power == 1) return (DialPoint){control, range, 0};
    const double least = fmax(pow(LEAST_SETTING, power), least_share(dial->from, dial->to));
    const double inside =
        dial->from + range * fmin(fmax((control - dial->from) / range, least), 1 - 1e-14);
    const double setting = dial_setting(dial, inside);
    const double slope = power * (inside - dial->from) / setting;
    return (DialPoint){inside, slope, (power - 1) * slope / setting};
}
