/* The derivatives of formulas by every state and every delayed state, without the zeros. */
#pragma once

#include "model/model.h"

typedef struct {
    int row;   /* which formula */
    int state; /* by which state */
    int delay; /* as it was this delay ago, or -1 for now */
} JacobianEntry;

typedef struct {
    int count;
    JacobianEntry *entries;
    NodeId *nodes; /* one an entry, ready for tape_compile */
} Jacobian;

/* It lives in the model's arena. model_check_built describes a failure. */
bool jacobian_derive(const Model *model, const NodeId *roots, int count, Jacobian *jacobian);
