#include "cluster/cpus.h"

#include "base/limits.h"
#include "cluster/launcher.h"

#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* With OMP_PLACES or OMP_PROC_BIND, OpenMP has bound this thread to its first place already. */
static bool mark_places(CpuMap *map) {
    int cpus[MOST_CPUS];
    for (int place = 0; place < omp_get_num_places(); place++) {
        const int count = omp_get_place_num_procs(place);
        if (count > MOST_CPUS) return false;
        omp_get_place_proc_ids(place, cpus);
        for (int i = 0; i < count; i++) map->own[cpus[i] % MOST_CPUS] = 1;
    }
    return omp_get_num_places() > 0;
}

static bool mark_affinity(CpuMap *map) {
    cpu_set_t sets[MOST_CPUS / CPU_SETSIZE];
    if (sched_getaffinity(0, sizeof sets, sets) != 0) return false;
    for (int cpu = 0; cpu < MOST_CPUS; cpu++) map->own[cpu] = CPU_ISSET_S(cpu, sizeof sets, sets);
    return true;
}

void cpus_map(CpuMap *map) {
    *map = (CpuMap){.ranks = 1};
    if (!mark_places(map) && !mark_affinity(map))
        for (int cpu = 0; cpu < omp_get_num_procs() && cpu < MOST_CPUS; cpu++) map->own[cpu] = 1;
    memcpy(map->users, map->own, sizeof map->users);
}

int cpus_count(const CpuMap *map) {
    int count = 0;
    for (int cpu = 0; cpu < MOST_CPUS; cpu++) count += map->own[cpu];
    return count;
}

bool cpus_are_bound(const CpuMap *map) { return cpus_count(map) < sysconf(_SC_NPROCESSORS_ONLN); }

/* A container's limit, as in `docker --cpus`, does not show in the affinity. */
static double container_cpus(void) {
    FILE *file = fopen("/sys/fs/cgroup/cpu.max", "r");
    if (!file) return INFINITY;
    char line[64], *end = NULL;
    const bool has_line = fgets(line, sizeof line, file) != NULL;
    fclose(file);
    if (!has_line) return INFINITY;
    const double quota = strtod(line, &end), period = strtod(end, NULL);
    return quota > 0 && period > 0 ? ceil(quota / period) : INFINITY;
}

int cpus_share(const CpuMap *map) {
    double share = 0;
    for (int cpu = 0; cpu < MOST_CPUS; cpu++)
        if (map->own[cpu]) share += 1.0 / map->users[cpu];
    /* Slurm need not bind a job to the CPUs that it grants. */
    const double granted = environment_count("SLURM_CPUS_ON_NODE", MOST_CPUS);
    share = fmin(share, fmin(granted, container_cpus()) / map->ranks);
    share = fmin(share, environment_count("SLURM_CPUS_PER_TASK", MOST_CPUS));
    return (int)fmax(share + 1e-6, 1);
}

int cpus_default_threads(const CpuMap *map) {
    const int asked = environment_count("OMP_NUM_THREADS", 0);
    return asked > LIMIT_THREADS ? LIMIT_THREADS : asked ? asked : cpus_share(map);
}
