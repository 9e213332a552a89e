#include "study/stage.h"

const Stage analysis_stage = {0};
