#include "cli/command.h"

const Command plot_command = {.name = "plot", .operands = "", .summary = "not available"};
