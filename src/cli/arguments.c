#include "cli/command.h"

#include "base/number.h"
#include "base/suggest.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct {
    const Option *option;
    const char *value; /* if it is part of the same word */
} Match;

static Match match_option(const Command *command, const char *word) {
    const bool is_long = word[1] == '-';
    const size_t length = strcspn(word + 2, "=");
    for (const Option *option = command->options; option && option->name; option++) {
        if (!is_long && word[1] == option->letter)
            return (Match){option, word[2] ? word + 2 : NULL};
        if (is_long && strncmp(option->name, word + 2, length) == 0 && !option->name[length])
            return (Match){option, word[2 + length] ? word + 3 + length : NULL};
    }
    return (Match){0};
}

static bool refuse_option(const Command *command, const char *word, Arena *arena, Error *error) {
    const char *name = arena_copy(arena, word, strcspn(word, "="));
    if (!name) return error_memory(error);
    Suggestion suggestion = suggestion_for(name);
    for (const Option *option = command->options; option && option->name; option++) {
        const char *dashed = arena_format(arena, "--%s", option->name);
        if (dashed) suggestion_offer(&suggestion, dashed);
    }
    return error_set(error, ERROR_INPUT, "%s has no option '%s'%s", command->name, name,
                     suggestion_hint(&suggestion));
}

/* Moves *at on if the option's value is the next word. */
static bool take_option(Arguments *arguments, const Command *command, int count, char **words,
                        int *at, Error *error) {
    Match match = match_option(command, words[*at]);
    const Option *option = match.option;
    if (!option) return refuse_option(command, words[*at], arguments->arena, error);
    if (!option->value && match.value)
        return error_set(error, ERROR_INPUT, "--%s takes no value", option->name);
    if (option->value && !match.value && *at + 1 < count) match.value = words[++*at];
    if (option->value && (!match.value || !*match.value))
        return error_set(error, ERROR_INPUT, "--%s needs a value: %s", option->name, option->value);
    arguments->options[arguments->option_count] = option;
    arguments->values[arguments->option_count++] = match.value;
    return true;
}

static bool check_operands(const Arguments *arguments, const Command *command, Error *error) {
    if (arguments->operand_count < command->least_operands)
        return error_set(error, ERROR_INPUT, "%s needs %s; see 'fracepi %s --help'", command->name,
                         command->operands, command->name);
    if (arguments->operand_count > command->most_operands)
        return error_set(error, ERROR_INPUT, "%s did not expect '%s'; see 'fracepi %s --help'",
                         command->name, arguments->operands[command->most_operands], command->name);
    return true;
}

bool arguments_parse(Arguments *arguments, const Command *command, int count, char **words,
                     Error *error) {
    arguments->operands = ARENA_NEW(arguments->arena, const char *, count + 1);
    arguments->options = ARENA_NEW(arguments->arena, const Option *, count);
    arguments->values = ARENA_NEW(arguments->arena, const char *, count);
    if (arguments->arena->failed) return error_memory(error);
    bool has_options = true;
    for (int at = 0; at < count; at++) {
        const char *word = words[at];
        if (has_options && strcmp(word, "--") == 0)
            has_options = false;
        else if (!has_options || word[0] != '-' || !word[1])
            arguments->operands[arguments->operand_count++] = word;
        else if (!take_option(arguments, command, count, words, &at, error))
            return false;
    }
    return check_operands(arguments, command, error);
}

static int last_index(const Arguments *arguments, const char *name) {
    int index = arguments->option_count - 1;
    while (index >= 0 && strcmp(arguments->options[index]->name, name) != 0) index--;
    return index;
}

bool arguments_flag(const Arguments *arguments, const char *name) {
    return last_index(arguments, name) >= 0;
}

const char *arguments_value(const Arguments *arguments, const char *name) {
    const int index = last_index(arguments, name);
    return index < 0 ? NULL : arguments->values[index];
}

const char **arguments_values(const Arguments *arguments, const char *name, int *count) {
    const char **values = ARENA_NEW(arguments->arena, const char *, arguments->option_count + 1);
    *count = 0;
    for (int i = 0; values && i < arguments->option_count; i++)
        if (strcmp(arguments->options[i]->name, name) == 0)
            values[(*count)++] = arguments->values[i];
    return values;
}

bool arguments_number(const Arguments *arguments, const char *name, double *value, Error *error) {
    const char *text = arguments_value(arguments, name);
    return !text || number_parse(text, '.', value) ||
           error_set(error, ERROR_INPUT, "--%s needs a number, not '%s'", name, text);
}

bool arguments_integer(const Arguments *arguments, const char *name, int64_t least, int64_t most,
                       int64_t *value, Error *error) {
    const char *text = arguments_value(arguments, name);
    double number = 0;
    if (!text) return true;
    if (!number_parse(text, '.', &number) || number != floor(number) || fabs(number) >= 0x1p53 ||
        number < (double)least || number > (double)most)
        return error_set(error, ERROR_INPUT,
                         "--%s needs a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
                         name, least, most, text);
    *value = (int64_t)number;
    return true;
}
