#include "base/suggest.h"

#include "base/limits.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A change of case alone costs less than any other edit. */
enum { CASE_COST = 1, EDIT_COST = 3, LONGEST = LIMIT_NAME_BYTES };

static int least(int a, int b) { return a < b ? a : b; }

static int replacement_cost(unsigned char a, unsigned char b) {
    if (a == b) return 0;
    return tolower(a) == tolower(b) ? CASE_COST : EDIT_COST;
}

/* Counts insertions, deletions, replacements and swaps of neighbours. */
static int edit_distance(const char *a, const char *b) {
    const int a_length = (int)strnlen(a, LONGEST), b_length = (int)strnlen(b, LONGEST);
    int rows[3][LONGEST + 1] = {{0}};
    for (int j = 0; j <= b_length; j++) rows[0][j] = j * EDIT_COST;
    for (int i = 1; i <= a_length; i++) {
        int *row = rows[i % 3];
        const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        row[0] = i * EDIT_COST;
        for (int j = 1; j <= b_length; j++) {
            row[j] = least(least(above[j], row[j - 1]) + EDIT_COST,
                           above[j - 1] + replacement_cost(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = least(row[j], two_above[j - 2] + EDIT_COST);
        }
    }
    return rows[a_length % 3][b_length];
}

Suggestion suggestion_for(const char *typed) {
    return (Suggestion){.typed = typed, .distance = INT_MAX};
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    const int distance = edit_distance(suggestion->typed, candidate);
    if (distance >= suggestion->distance) return;
    suggestion->distance = distance;
    suggestion->nearest = candidate;
}

void suggestion_offer_all(Suggestion *suggestion, const char *const *candidates) {
    for (; *candidates; candidates++) suggestion_offer(suggestion, *candidates);
}

/* A number or a short name is another name, not a slip: alpha1, or a1 beside a2. */
bool suggestion_is_slip(const char *typed, const char *meant) {
    const bool are_words =
        strlen(meant) > 3 && !strpbrk(typed, "0123456789") && !strpbrk(meant, "0123456789");
    return strcasecmp(typed, meant) == 0 || (are_words && edit_distance(typed, meant) <= EDIT_COST);
}

const char *suggestion_hint(Suggestion *suggestion) {
    if (!suggestion->nearest) return "";
    const bool is_near = (size_t)suggestion->distance <= EDIT_COST + strlen(suggestion->typed);
    snprintf(suggestion->hint, sizeof suggestion->hint,
             is_near ? "; did you mean '%s'?" : "; the nearest valid name is '%s'",
             suggestion->nearest);
    return suggestion->hint;
}
