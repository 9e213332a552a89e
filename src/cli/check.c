#include "cli/command.h"

const Command check_command = {.name = "check", .operands = "", .summary = "not available"};
