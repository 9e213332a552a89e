#include "base/path.h"

#include <string.h>

const char *path_beside(Arena *arena, const char *beside, const char *path) {
    const char *slash = beside && path[0] != '/' ? strrchr(beside, '/') : NULL;
    return slash ? arena_format(arena, "%.*s/%s", (int)(slash - beside), beside, path) : path;
}

const char *path_stem(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return arena_copy(arena, name, dot && dot != name ? (size_t)(dot - name) : strlen(name));
}
