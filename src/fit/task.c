#include "study/stage.h"

const Task fit_task = {.key = "fit"};
