#include "cluster/launcher.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

int environment_count(const char *name, int otherwise) {
    const char *text = getenv(name);
    if (!text) return otherwise;
    char *end = NULL;
    const long count = strtol(text, &end, 10);
    return end != text && count >= 0 && count <= INT_MAX ? (int)count : otherwise;
}

/* Negative without a launcher. */
static int mpi_rank(void) {
    return environment_count("OMPI_COMM_WORLD_RANK",
                             environment_count("PMIX_RANK", environment_count("PMI_RANK", -1)));
}

/* A batch shell has SLURM_NTASKS too, but no step. The shell of salloc has a step whose number is
 * beyond an int, and srun --pty gives the terminal to one task alone. */
static int srun_tasks(void) {
    if (environment_count("SLURM_STEP_ID", -1) < 0 || getenv("SLURM_PTY_PORT")) return 1;
    return environment_count("SLURM_STEP_NUM_TASKS", environment_count("SLURM_NTASKS", 1));
}

bool launcher_is_present(void) { return mpi_rank() >= 0; }

int launcher_size(void) {
    if (!launcher_is_present()) return 1;
    return environment_count("OMPI_COMM_WORLD_SIZE",
                             environment_count("PMI_SIZE", srun_tasks() > 1 ? srun_tasks() : 0));
}

bool launcher_is_first_rank(void) {
    if (launcher_is_present()) return mpi_rank() == 0;
    return srun_tasks() == 1 || environment_count("SLURM_PROCID", 0) == 0;
}

bool launcher_check(Error *error) {
    return launcher_is_present() || srun_tasks() <= 1 ||
           error_set(error, ERROR_INPUT,
                     "srun started %d tasks without MPI, and each would run the whole job; use "
                     "'srun --mpi=pmix' (see 'srun --mpi=list') or mpirun, or ask for one task",
                     srun_tasks());
}

/* The others give the first rank time to speak, for a launcher kills all ranks when one fails. */
int launcher_refuse(Error *error) {
    enum { GRACE_SECONDS = 1 };
    const int status = (int)error->kind;
    if (launcher_is_first_rank()) return status;
    error->kind = ERROR_NONE;
    (void)sleep(GRACE_SECONDS);
    return status;
}
