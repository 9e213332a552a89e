/* Optimises while fitting the mesh to the solution, and measures the error that is left. */
#pragma once

#include "control/adapt.h"

/* Starts from a guess as path_open does, and finds the nearest minimum roughly. */
Attempt refine_roughly(Plant *plant, const Mesh *mesh, const Schedule *guess);
/* Takes a rough attempt on to the job's tolerance. */
void refine_fully(Attempt *attempt);
/* Descends from `guess` on its own mesh. The caller supplies the errors. */
Attempt refine_in_place(Plant *plant, const Schedule *guess);

/* Sets the cause of a solved attempt from its errors, its residual and its lowest states. */
void attempt_judge(Attempt *attempt);
