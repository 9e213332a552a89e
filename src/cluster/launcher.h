/* What the launcher's environment says about this process, before MPI starts. */
#pragma once

#include <stdbool.h>

/* True without a launcher too. */
bool launcher_is_first_rank(void);
