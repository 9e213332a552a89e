#include "store/fields.h"

#include <string.h>

bool field_is_variant(const Field *field) {
    return field->type == FIELD_INTEGER &&
           (strcmp(field->name, "strategy") == 0 || strcmp(field->name, "fit_start") == 0);
}

const char *field_elasticity_of(const Field *field) {
    static const char PREFIX[] = "R0_elasticity_";
    const size_t length = sizeof PREFIX - 1;
    const bool is_one = field->role == ROLE_RESULT && strncmp(field->name, PREFIX, length) == 0;
    return is_one ? field->name + length : NULL;
}

const char *flag_word(Arena *arena, const Field *field, int value) {
    const char *word = value >= 0 ? field->flag_meanings : NULL;
    for (; word && value; value--) {
        word = strchr(word, ' ');
        if (word) word++;
    }
    return word ? arena_copy(arena, word, strcspn(word, " ")) : NULL;
}
