#include "cli/command.h"

const Command analyze_command = {.name = "analyze", .operands = "", .summary = "not available"};
