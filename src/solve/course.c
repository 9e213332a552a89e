#include "solve/course.h"

#include <math.h>

bool course_open(Course *course, const SolverPlan *plan, Arena *arena) {
    *course = (Course){.plan = plan,
                       .sizes = ARENA_NEW(arena, double, plan->state_count),
                       .lowest = ARENA_NEW(arena, double, plan->state_count),
                       .lowest_times = ARENA_NEW(arena, double, plan->state_count)};
    if (!frame_open(&course->timing, plan->timing, 1, arena) ||
        !frame_open(&course->history, plan->history, 1, arena) ||
        !frame_open(&course->reports, plan->reports, 1, arena))
        return false;
    course->delays = course->timing.results;
    course->switches = course->delays + plan->problem.model->delay_count;
    return !arena->failed;
}

void course_begin(Course *course, Run *run) {
    course->run = run;
    course->next = 0;
    frame_load(&course->timing, run->values);
    frame_load(&course->history, run->values);
    frame_load(&course->reports, run->values);
    for (int i = 0; i < course->plan->state_count; i++) {
        course->sizes[i] = fabs(run->values[i]);
        course->lowest[i] = run->values[i];
        course->lowest_times[i] = course->plan->problem.start;
    }
}

double course_longest_delay(const Course *course) {
    double longest = 0;
    for (int i = 0; i < course->plan->problem.model->delay_count; i++)
        longest = fmax(longest, course->delays[i]);
    return longest;
}

double course_history(Course *course, int state, double time, double clock) {
    *course->history.time = time;
    *course->history.clock = clock;
    frame_run(&course->history);
    return course->history.results[state];
}

bool course_watch(Course *course, double time, const double *states, int stride) {
    bool is_finite = true;
    for (int i = 0; i < course->plan->state_count; i++) {
        const double value = states[i * stride], size = fabs(value);
        is_finite &= size < INFINITY;
        if (size > course->sizes[i]) course->sizes[i] = size;
        if (value < course->lowest[i]) course->lowest[i] = value, course->lowest_times[i] = time;
    }
    return is_finite;
}

void course_fail(Course *course, Cause cause, double time) {
    Outcome *outcome = &course->run->outcome;
    if (outcome->cause != CAUSE_NONE) return;
    outcome->cause = cause;
    outcome->time = time;
}

void course_report(Course *course) {
    const SolverPlan *plan = course->plan;
    const size_t stride = (size_t)plan->problem.time_count;
    const double time = plan->problem.times[course->next];
    double *column = course->run->series + course->next++;
    Frame *frame = &course->reports;
    if (!course_watch(course, time, frame->states, 1)) course_fail(course, CAUSE_NOT_FINITE, time);
    for (int i = 0; i < plan->state_count; i++) column[i * stride] = frame->states[i];
    *frame->time = *frame->clock = time;
    frame_run(frame);
    /* An output such as 0/0 is missing at that time; the states are still good. */
    for (int i = 0; i < plan->report_count; i++)
        column[(plan->state_count + i) * stride] =
            isfinite(frame->results[i]) ? frame->results[i] : NAN;
}

void course_report_start(Course *course) {
    const Problem *problem = &course->plan->problem;
    const double *values = course->run->values;
    if (problem->times[0] != problem->start) return;
    for (int i = 0; i < course->plan->state_count; i++) course->reports.states[i] = values[i];
    for (int i = 0; i < problem->model->past_count; i++) {
        const Past past = problem->model->pasts[i];
        const double time = problem->start - course->delays[past.delay];
        course->reports.pasts[i] = time < problem->start
                                       ? course_history(course, past.state, time, time)
                                       : values[past.state];
    }
    course_report(course);
}

void course_end(Course *course, double accuracy) {
    const SolverPlan *plan = course->plan;
    for (int i = 0; i < plan->state_count; i++)
        if (course->lowest[i] < plan->problem.model->values[i].min - accuracy * course->sizes[i])
            course_fail(course, CAUSE_BELOW_MINIMUM, course->lowest_times[i]);
    const Cause cause = course->run->outcome.cause;
    if (status_is_failure(cause_status(cause)) && cause != CAUSE_SERIES_RANGE)
        solver_blank_series(plan, course->run->series);
}
