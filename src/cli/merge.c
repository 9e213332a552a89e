#include "cli/command.h"

const Command merge_command = {.name = "merge", .operands = "", .summary = "not available"};
