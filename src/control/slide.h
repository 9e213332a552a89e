/* Moves the times at which controls switch.
 *
 * The gradient sees a switch only from the nodes beside it. On a stiff model, or below order 1, it
 * can move it by a sliver at a time or not at all, while the cost has far to fall. Here the time on
 * either side is stretched instead, so that the switch takes its short steps along. */
#pragma once

#include "control/path.h"

/* Takes a solved path. Returns a new, solved one whose cost is lower by more than the share
 * `least_gain`, or NULL if it finds none. */
Path *slide_switches(const Path *path, double least_gain);
