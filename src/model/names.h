/* The names that a model declares. */
#pragma once

#include "model/model.h"

typedef enum { NAME_STATE, NAME_PARAMETER, NAME_DEFINITION, NAME_OUTPUT } NameKind;

typedef struct Name Name;
struct Name {
    const char *text;
    NameKind kind;
    int index;           /* into the model's values, definitions or outputs */
    const Yaml *formula; /* as typed; NULL for an order that the file does not declare */
    bool is_being_read;
    const Name *reading; /* the definition that it is waiting for, to describe a cycle */
    Name *next;
};

Name *names_find(const Model *model, const char *text, size_t length);
Quantity *name_quantity(const Model *model, const Name *name);
const char *name_kind_text(NameKind kind);

/* Adds a quantity from an entry of a model file: an expression, or a mapping with its details. The
 * formula is not read yet. States must come before parameters. `entry` may be NULL. */
Name *names_declare(Model *model, NameKind kind, const Yaml *key, const Yaml *entry, Error *error);

/* Finds the state that `key` names, in the section `what`. */
bool names_require_state(const Model *model, const Yaml *key, const char *what, int *state,
                         Error *error);
