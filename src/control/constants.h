/* Starting points for the optimiser: controls that do not change with time. */
#pragma once

#include "control/path.h"

typedef struct {
    double edges[2];
    Nodal controls[MOST_CONTROLS];
} Constants;

/* The schedule points into `constants`. */
Schedule constants_schedule(Constants *constants);

/* Every control at its upper bound. */
Constants constants_highest(const Plant *plant);
/* The cheapest on this mesh that a search from there finds, one control at a time. */
Constants constants_cheapest(Plant *plant, const Mesh *mesh);
