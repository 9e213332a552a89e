#include "cluster/launcher.h"

#include <stdlib.h>
#include <string.h>

bool launcher_is_first_rank(void) {
    static const char *const RANKS[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", NULL};
    for (const char *const *name = RANKS; *name; name++) {
        const char *rank = getenv(*name);
        if (rank) return strcmp(rank, "0") == 0;
    }
    return true;
}
