/* What a rank makes of its launcher and its CPUs. */
#include "cluster/cpus.h"
#include "cluster/launcher.h"
#include "support/support.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Takes words like "A=1 B=2", and unsets all else that could matter. */
static void set_environment(const char *words) {
    for (char **entry = environ; *entry;) {
        const bool matters = !strncmp(*entry, "SLURM_", 6) || !strncmp(*entry, "OMP", 3) ||
                             !strncmp(*entry, "PMI", 3);
        if (matters)
            assert_int_equal(unsetenv(test_format("%.*s", (int)strcspn(*entry, "="), *entry)), 0);
        entry = matters ? environ : entry + 1;
    }
    char *rest = (char *)test_format("%s", words);
    for (char *word = NULL; (word = strsep(&rest, " ")) && *word;) {
        const char *name = strsep(&word, "=");
        assert_int_equal(setenv(name, test_present(word), 1), 0);
    }
}

static void launchers_are_told_apart(void **state) {
    (void)state;
    static const struct {
        const char *environment;
        int size;
        bool is_first, is_allowed;
    } CASES[] = {
        {"", 1, true, true},
        {"OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=4", 4, false, true},
        {"PMI_RANK=0 PMI_SIZE=3", 3, true, true},
        {"PMIX_RANK=0", 0, true, true},
        {"PMIX_RANK=1 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=2", 2, false, true},
        /* A batch shell, the shell of salloc, and srun --pty. */
        {"SLURM_PROCID=0 SLURM_NTASKS=8", 1, true, true},
        {"SLURM_STEP_ID=4294967290 SLURM_NTASKS=8", 1, true, true},
        {"SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=8 SLURM_PTY_PORT=1", 1, true, true},
        /* Plain srun. */
        {"SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=1 SLURM_NTASKS=8", 1, true, true},
        {"SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=0", 1, true, false},
        {"SLURM_STEP_ID=3 SLURM_NTASKS=2 SLURM_PROCID=1", 1, false, false},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        set_environment(CASES[i].environment);
        if (launcher_size() != CASES[i].size || launcher_is_first_rank() != CASES[i].is_first ||
            launcher_check(NULL) != CASES[i].is_allowed)
            fail_msg("misread: %s", CASES[i].environment);
    }
}

/* The threads of a rank with `cpus` CPUs, each shared by `users` of the node's `ranks`. */
static int threads_for(int cpus, int users, int ranks) {
    CpuMap map = {.ranks = ranks};
    for (int cpu = 0; cpu < cpus; cpu++) map.own[cpu] = 1, map.users[cpu] = users;
    return cpus_default_threads(&map);
}

static void ranks_share_the_cpus_of_a_node(void **state) {
    (void)state;
    set_environment("");
    if (threads_for(64, 1, 1) < 64) {
        puts("Skipped: a container limits the CPUs");
        skip();
    }
    assert_int_equal(threads_for(64, 4, 4), 16);
    assert_int_equal(threads_for(64, 3, 3), 21);
    assert_int_equal(threads_for(30, 3, 6), 10);
    assert_int_equal(threads_for(8, 1, 8), 8);
    assert_int_equal(threads_for(2, 4, 4), 1);
    set_environment("SLURM_CPUS_ON_NODE=12");
    assert_int_equal(threads_for(64, 4, 4), 3);
    set_environment("SLURM_CPUS_ON_NODE=12 SLURM_CPUS_PER_TASK=2");
    assert_int_equal(threads_for(64, 4, 4), 2);
    set_environment("OMP_NUM_THREADS=5,2");
    assert_int_equal(threads_for(64, 4, 4), 5);
    set_environment("OMP_NUM_THREADS=many");
    assert_int_equal(threads_for(64, 4, 4), 16);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(launchers_are_told_apart),
        cmocka_unit_test(ranks_share_the_cpus_of_a_node),
    };
    return RUN_TESTS(tests);
}
