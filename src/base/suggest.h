/* Finds the valid name that is nearest to a mistyped one. */
#pragma once

#include <stdbool.h>

typedef struct {
    const char *typed;
    const char *nearest;
    int distance;
    char hint[192];
} Suggestion;

Suggestion suggestion_for(const char *typed);
void suggestion_offer(Suggestion *suggestion, const char *candidate);
/* `candidates` ends with NULL. */
void suggestion_offer_all(Suggestion *suggestion, const char *const *candidates);

/* Whether two names differ in letter case alone, or are words one edit apart. */
bool suggestion_is_slip(const char *typed, const char *meant);

/* The end of a message, such as "; did you mean 'beta'?". Empty if nothing was offered. */
const char *suggestion_hint(Suggestion *suggestion);
