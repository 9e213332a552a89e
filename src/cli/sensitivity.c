#include "cli/command.h"

const Command sensitivity_command = {
    .name = "sensitivity", .operands = "", .summary = "not available"};
