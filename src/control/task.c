#include "study/stage.h"

const Task control_task = {.key = "control"};
