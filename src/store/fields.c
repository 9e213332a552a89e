#include "store/fields.h"

#include <string.h>

bool field_is_variant(const Field *field) {
    return field->type == FIELD_INTEGER &&
           (strcmp(field->name, "strategy") == 0 || strcmp(field->name, "fit_start") == 0);
}

bool field_is_elasticity(const Field *field) {
    return field->role == ROLE_RESULT &&
           strncmp(field->name, "R0_elasticity_", strlen("R0_elasticity_")) == 0;
}

const char *flag_word(Arena *arena, const Field *field, int value) {
    const char *word = value >= 0 ? field->flag_meanings : NULL;
    for (; word && value; value--) {
        word = strchr(word, ' ');
        if (word) word++;
    }
    return word ? arena_copy(arena, word, strcspn(word, " ")) : NULL;
}
