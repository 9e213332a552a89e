#include "control/ranking.h"

#include <math.h>
#include <stdlib.h>

/* Efforts at the same bounds differ by this much, through rounding on different meshes. */
static const double ROUNDING = 1e-10;

static int by_controls(const void *first, const void *second) {
    const Strategy a = ((const Choice *)first)->strategy, b = ((const Choice *)second)->strategy;
    const int more = __builtin_popcount(a) - __builtin_popcount(b);
    return more ? more : (a > b) - (a < b);
}

static int by_burden(const void *first, const void *second) {
    const Choice *a = first, *b = second;
    const int failed = (a->standing == STANDING_FAILED) - (b->standing == STANDING_FAILED);
    const int lower = (a->burden < b->burden) - (a->burden > b->burden);
    return failed ? failed : lower ? lower : by_controls(a, b);
}

static double margin(const Choice *a, const Choice *b, double accuracy) {
    return accuracy * fmax(fabs(a->burden) + fabs(a->effort), fabs(b->burden) + fabs(b->effort));
}

/* A twin takes its rival's numbers, so that noise does not decide the order. */
static void find_twin(Choice *choices, int index, double accuracy) {
    Choice *own = &choices[index];
    for (const Choice *rival = choices; rival < own; rival++) {
        const double least = margin(own, rival, accuracy);
        if (rival->standing != STANDING_EFFICIENT || fabs(own->burden - rival->burden) > least ||
            fabs(own->effort - rival->effort) > least)
            continue;
        *own = (Choice){rival->burden, rival->effort,   own->strategy,
                        STANDING_SAME, rival->strategy, .ratio = NAN};
        return;
    }
}

/* Of several that dominate it, the one with the least burden is named. */
static void find_better(Choice *choices, int count, Choice *own, double accuracy) {
    for (const Choice *rival = choices; rival < choices + count; rival++) {
        if (rival == own || rival->standing != STANDING_EFFICIENT ||
            rival->burden > own->burden + margin(own, rival, accuracy) ||
            rival->effort > own->effort + ROUNDING * fabs(own->effort))
            continue;
        own->standing = STANDING_DOMINATED;
        own->rival = rival->strategy;
    }
}

static double ratio_between(const Choice *from, const Choice *to) {
    return (to->effort - from->effort) / (from->burden - to->burden);
}

/* From each efficient choice, the next is the one that averts more at the least ratio. */
static void follow_frontier(Choice *choices, int count) {
    Choice *const end = choices + count, *from = choices;
    while (from < end && from->standing != STANDING_EFFICIENT) from++;
    while (from < end) {
        Choice *next = end;
        for (Choice *own = from + 1; own < end; own++)
            if (own->standing == STANDING_EFFICIENT &&
                (next == end || ratio_between(from, own) < ratio_between(from, next)))
                next = own;
        if (next == end) return;
        for (Choice *own = from + 1; own <= next; own++) {
            if (own->standing != STANDING_EFFICIENT) continue;
            own->standing = own < next ? STANDING_MIXED : STANDING_EFFICIENT;
            own->rival = from->strategy;
            own->other_rival = next->strategy;
        }
        next->ratio = ratio_between(from, next);
        from = next;
    }
}

void ranking_judge(Choice *choices, int count, double accuracy) {
    qsort(choices, (size_t)count, sizeof *choices, by_controls);
    for (int i = 0; i < count; i++) {
        const bool is_known = isfinite(choices[i].burden + choices[i].effort);
        choices[i].standing = is_known ? STANDING_EFFICIENT : STANDING_FAILED;
        choices[i].ratio = NAN;
        if (is_known) find_twin(choices, i, accuracy);
    }
    qsort(choices, (size_t)count, sizeof *choices, by_burden);
    for (int i = 0; i < count; i++)
        if (choices[i].standing == STANDING_EFFICIENT)
            find_better(choices, count, &choices[i], accuracy);
    follow_frontier(choices, count);
}

const Choice *ranking_cheapest(const Choice *choices, int count) {
    const Choice *best = NULL;
    for (const Choice *own = choices; own < choices + count; own++)
        if (own->standing == STANDING_EFFICIENT &&
            (!best || own->burden + own->effort < best->burden + best->effort))
            best = own;
    return best;
}
