#include "analysis/doubt.h"

#define DOUBT_NAME(code, name, meaning) name,
#define DOUBT_MEANING(code, name, meaning) (meaning),

const char *doubt_name(Doubt doubt) {
    static const char *const NAMES[] = {DOUBTS(DOUBT_NAME)};
    return NAMES[doubt];
}

const char *doubt_meaning(Doubt doubt) {
    static const char *const MEANINGS[] = {DOUBTS(DOUBT_MEANING)};
    return MEANINGS[doubt];
}
