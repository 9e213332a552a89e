#include "cli/command.h"

const Command run_command = {.name = "run", .operands = "", .summary = "not available"};
