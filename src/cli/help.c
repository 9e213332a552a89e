#include "cli/help.h"

#include <stdio.h>

void help_overview(const Command *const *commands) {
    puts("Usage: fracepi COMMAND [ARGUMENT]...\n"
         "Solves and analyses fractional-order epidemic models, on a laptop or a cluster.\n\n"
         "Commands:");
    for (; *commands; commands++) printf("  %-13s%s\n", (*commands)->name, (*commands)->summary);
    puts("\nOptions:\n"
         "  -h, --help   show this, or a command's options: fracepi COMMAND --help\n"
         "  --version    show the version\n\n"
         "Exit status: 0 done, 1 the system failed, 2 bad usage or input, 3 done but some\n"
         "scenarios failed, 75 stopped by a signal (the same command resumes).");
}

static void print_option(const Option *option) {
    char form[64];
    snprintf(form, sizeof form, "--%s %s", option->name, option->value ? option->value : "");
    if (option->letter)
        printf("  -%c, %-22s %s\n", option->letter, form, option->help);
    else
        printf("      %-22s %s\n", form, option->help);
}

void help_command(const Command *command) {
    printf("Usage: fracepi %s %s%s\n  %s\n\nOptions:\n", command->name, command->operands,
           command->options ? " [OPTION]..." : "", command->summary);
    for (const Option *option = command->options; option && option->name; option++)
        print_option(option);
    print_option(&(Option){"help", 'h', NULL, "show this"});
}
