/* The scripts of slurm/, on a real cluster of two nodes that mini-slurm starts on loopback. */
#include "cluster/runs.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Short, for it holds sockets. */
static char cluster[] = "/tmp/fracepi-slurm-XXXXXX";
static const char *entry; /* what a shell needs to reach the cluster; NULL until it runs */
static const char *obstacle;

static const char *find_obstacle(void) {
    if (geteuid() != 0) return "a test cluster needs root";
    if (shell("PATH=$PATH:/usr/sbin; type slurmctld slurmd sbatch munged ip").status)
        return "Slurm is not installed (Debian packages: slurm-wlm munge iproute2)";
    if (shell("unshare --net --uts --mount true").status) return "namespaces are not allowed here";
    return NULL;
}

static void need_cluster(void) {
    if (!entry && !obstacle) obstacle = find_obstacle();
    if (obstacle) {
        printf("Skipped: %s\n", obstacle);
        skip();
    }
    if (entry) return;
    assert_non_null(mkdtemp(cluster));
    const Shell started =
        shell_expect(0, "\"$SOURCE_DIR\"/tests/cluster/mini-slurm start %s", cluster);
    /* The daemons must not outlive a test that is killed. */
    shell_expect(0,
                 "setsid -f sh -c 'tail --pid=%d -f /dev/null; test ! -d $1 || $0 stop $1' "
                 "\"$SOURCE_DIR\"/tests/cluster/mini-slurm %s >/dev/null 2>&1",
                 (int)getpid(), cluster);
    const bool is_open_mpi = !shell("$MPIEXEC --version | grep -qiE 'open-?(mpi|rte)'").status;
    entry = test_format("%s export OMPI_MCA_btl=self,tcp SLURM_MPI_TYPE=%s\n", started.out,
                        is_open_mpi ? "" : "pmi2");
}

/* Returns the command's output, without its last line end. */
static const char *slurm(int status, const char *command) {
    const char *out = shell_expect(status, "%s %s", entry, command).out;
    return test_format("%.*s", (int)strlen(out) - (*out != 0), out);
}

static void await(const char *condition) {
    slurm(0, test_format("for _ in {1..600}; do %s && exit; sleep 0.1; done; "
                         "squeue -t all; tail -n 30 slurm-*.out; false",
                         condition));
}

static void await_state(const char *job, const char *state) {
    await(test_format("[[ $(squeue -h -t all -j %s -o %%T) == %s ]]", job, state));
}

/* A requeued job is held for two minutes. A node refuses it only for the first second or so. */
static void release(const char *job) {
    await_state(job, "PENDING");
    slurm(0, test_format("sleep 2; scontrol update JobId=%s StartTime=now", job));
}

/* A job of a few seconds, and its result as expected.nc. */
static void write_job(void) {
    shell_expect(0, "sed 's/step: 0.04/step: 0.007/' sweep.yaml >'my job.yaml' && "
                    "fracepi run 'my job.yaml' -o expected.nc");
}

static const char *submit(const char *arguments) {
    return slurm(0, test_format("sbatch --parsable --nodes=2 --cpus-per-task=2 "
                                "\"$SOURCE_DIR\"/slurm/hybrid.sbatch %s",
                                arguments));
}

static void a_hybrid_job_requeues_and_ends_with_the_same_bits(void **state) {
    (void)state;
    need_cluster();
    write_job();
    const char *job = submit("'my job.yaml' -o out.nc");
    await("[[ -n $(find . -name out.nc.checkpoint -size +8) ]]");
    slurm(0, test_format("scancel --batch --signal=USR1 %s", job));
    release(job);
    await_state(job, "COMPLETED");
    const char *log = read_file(test_format("slurm-%s.out", job));
    assert_contains(log, "stopped by SIGUSR1");
    assert_contains(log, "Resuming");
    assert_same_variables("out.nc", "expected.nc");
    assert_within(netcdf_attribute("out.nc", "ranks"), 2, 0);
}

/* A step that was killed can leave this folder, and a requeued job numbers its steps from 0 again.
 * PMIx then refuses the step, and srun returns 0 if no rank started, or else kills the others. */
static void a_step_that_a_node_refuses_is_started_again(void **state) {
    (void)state;
    need_cluster();
    static const char *const REFUSING[] = {"n{1,2}", "n2"};
    for (int i = 0; i < COUNT_OF(REFUSING); i++) {
        const char *job = slurm(0, "sbatch --parsable --hold --nodes=2 "
                                   "\"$SOURCE_DIR\"/slurm/hybrid.sbatch small.yaml");
        slurm(0, test_format("mkdir %s/%s/pmix.%s.0 && scontrol release %s", cluster, REFUSING[i],
                             job, job));
        await_state(job, "COMPLETED");
        shell_expect(0, "rm small.nc");
    }
}

static void a_cancelled_job_stays_cancelled(void **state) {
    (void)state;
    need_cluster();
    const char *job = submit("long.yaml");
    await("grep -qs Computing slurm-*.out");
    slurm(0, test_format("scancel %s", job));
    await_state(job, "CANCELLED");
    const char *log = read_file(test_format("slurm-%s.out", job));
    assert_contains(log, "stopped by SIG");
    assert_null(strstr(log, "Requeueing"));
}

static void an_array_requeues_and_merges_into_the_same_bits(void **state) {
    (void)state;
    need_cluster();
    write_job();
    const char *ids = slurm(0, "\"$SOURCE_DIR\"/slurm/array.sh --array=0-2 --time 10 'my job.yaml' "
                               "--threads 1 -o 'the end.nc'");
    const char *merge = (char *)test_present(strchr(ids, '\n')) + 1;
    /* The last task is the one that has the id of the whole array. */
    const char *task = test_format("%.*s_2", (int)(merge - ids - 1), ids);
    await("test -s 'the end.2-of-3.nc.checkpoint'");
    slurm(0, test_format("scancel --signal=USR1 %s", task));
    release(task);
    await_state(merge, "COMPLETED");
    assert_int_equal(occurrences(shell("cat slurm-*.out").out, "stopped by"), 1);
    assert_same_variables("the end.nc", "expected.nc");
}

static void failed_scenarios_do_not_hold_up_the_merge(void **state) {
    (void)state;
    need_cluster();
    slurm(0, "\"$SOURCE_DIR\"/slurm/array.sh -a 0-1 small.yaml --set 'grid.beta=[-1, 1]'");
    await("[[ -z $(squeue -h) ]]");
    assert_within(netcdf_variable("small.nc", "status", NULL)[4], 4, 0);
}

static void plain_srun_explains_and_runs_no_copies(void **state) {
    (void)state;
    need_cluster();
    const char *said = slurm(2, "srun --mpi=none -N 2 -n 4 fracepi run small.yaml 2>&1");
    assert_int_equal(occurrences(said, "srun --mpi=pmix"), 1);
    assert_string_equal(shell("ls | grep -v 'yaml$'").out, "");
    slurm(0, "srun --mpi=none -n 1 fracepi run small.yaml && test -s small.nc");
}

static int stop_cluster(void **state) {
    const char *script = "\"$SOURCE_DIR\"/tests/cluster/mini-slurm";
    const int status = entry ? shell("%s stop %s && rm -r %s", script, cluster, cluster).status : 0;
    return support_end(state) || status;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        RUN_TEST(a_hybrid_job_requeues_and_ends_with_the_same_bits),
        RUN_TEST(a_step_that_a_node_refuses_is_started_again),
        RUN_TEST(a_cancelled_job_stays_cancelled),
        RUN_TEST(an_array_requeues_and_merges_into_the_same_bits),
        RUN_TEST(failed_scenarios_do_not_hold_up_the_merge),
        RUN_TEST(plain_srun_explains_and_runs_no_copies),
    };
    support_filter();
    return cmocka_run_group_tests_name(__FILE__, tests, support_begin, stop_cluster);
}
