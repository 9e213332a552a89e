#include "cli/command.h"

const Command summary_command = {.name = "summary", .operands = "", .summary = "not available"};
