/* Runs instructions on LANES lanes, with each instruction set. */
#pragma once

#include "model/tape.h"

TapeRunner tape_run_lanes_plain, tape_run_lanes_avx2, tape_run_lanes_avx512;
