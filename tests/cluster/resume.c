/* Runs that are killed, damaged or short of disk, and then resumed. */
#include "base/isa.h"
#include "cluster/runs.h"

#include <math.h>
#include <stdio.h>

static void assert_resumes(int ranks) {
    shell_expect(0, "%sfracepi run sweep.yaml -o out.nc --threads 1", launch(ranks));
    assert_same_variables("out.nc", "sweep.nc");
    assert_string_equal(shell("ls -d out.*").out, "out.nc\n");
}

static void a_run_killed_at_any_moment_resumes(void **state) {
    (void)state;
    const double began = now();
    shell_expect(0, "fracepi run sweep.yaml --threads 1");
    double seconds = now() - began;
    uint64_t seed = 4;
    int unfinished = 0;
    for (int round = 0; round < 30; round++) {
        const int ranks = round % 6 == 5 ? 2 : 0;
        run_start(ranks, "sweep.yaml --threads 1");
        const double moment = random_between(&seed, 0, seconds);
        sleep_for(moment / (ranks ? 2 : 1));
        run_kill();
        /* The machine may have been busier when the run was timed. */
        if (file_exists("out.nc") && !ranks) seconds = fmax(moment, seconds / 2);
        if (file_exists("out.nc")) assert_same_variables("out.nc", "sweep.nc");
        unfinished += !file_exists("out.nc");
        assert_resumes(round % 5 == 4 ? 3 : 0);
        shell_expect(0, "rm out.nc");
    }
    assert_true(unfinished >= 5);
}

/* A limit on file size stops a run at the same place each time. */
static void stop_halfway(const char *environment) {
    const Shell run =
        shell_expect(1, "%s prlimit --fsize=800000 fracepi run sweep.yaml -o out.nc", environment);
    assert_contains(run.err, "File too large");
}

static void damage_is_found_and_computed_again(void **state) {
    (void)state;
    static const char *const DAMAGE[] = {
        "truncate -s -1000 $f",
        "head -c 3000 /dev/zero | tr '\\0' x >>$f",
        "printf x | dd of=$f bs=1 seek=300001 conv=notrunc",
        "dd if=/dev/zero of=$f bs=4096 count=1 conv=notrunc",
    };
    shell_expect(0, "fracepi run sweep.yaml");
    for (int i = 0; i < COUNT_OF(DAMAGE); i++) {
        stop_halfway("");
        const Shell run = shell_expect(
            0, "f=out.nc.checkpoint; %s && fracepi run sweep.yaml -o out.nc", DAMAGE[i]);
        assert_contains(run.err, "torn or damaged");
        assert_contains(run.err, "Resuming");
        assert_same_variables("out.nc", "sweep.nc");
        shell_expect(0, "rm out.nc");
    }
}

static void a_kill_while_the_result_is_written_or_named_is_harmless(void **state) {
    (void)state;
    shell_expect(0, "fracepi run sweep.yaml");
    stop_halfway("");
    /* The link keeps the checkpoint as it is at the very end. */
    shell_expect(0, "ln out.nc.checkpoint kept && fracepi run sweep.yaml -o out.nc");
    shell_expect(0, "cp kept out.nc.checkpoint");
    assert_resumes(0);
    shell_expect(0, "cp kept out.nc.checkpoint && mv out.nc out.nc.partial");
    shell_expect(0, "truncate -s 100000 out.nc.partial");
    assert_resumes(2);
}

static void a_full_disk_is_named_and_loses_nothing(void **state) {
    (void)state;
    if (shell("mkdir disk && unshare --mount mount -t tmpfs none disk").status) {
        puts("Skipped: a small file system cannot be mounted here");
        skip();
    }
    shell_expect(0, "fracepi run sweep.yaml");
    /* Too small for the checkpoint, and then for the result beside it. */
    static const char *const SIZES[] = {"500k", "2200k"};
    for (int i = 0; i < 2 * COUNT_OF(SIZES); i++) {
        const Shell run = shell_expect(
            1,
            "unshare --mount bash -c 'mount -t tmpfs -o size=%s none disk && "
            "%sfracepi run sweep.yaml -o disk/out.nc; status=$?; cp disk/* . && exit $status'",
            SIZES[i / 2], launch(i % 2 ? 2 : 0));
        assert_contains(run.err, "No space left on device");
        assert_contains(run.err, "is free");
        assert_string_equal(shell("ls -d out.*").out, "out.nc.checkpoint\n");
        assert_resumes(0);
        shell_expect(0, "rm out.nc");
    }
}

static void a_resumed_run_keeps_its_instruction_set(void **state) {
    (void)state;
    if (isa_current() == ISA_PLAIN) {
        puts("Skipped: this processor has one instruction set");
        skip();
    }
    shell_expect(0, "FRACEPI_ISA=plain fracepi run sweep.yaml");
    stop_halfway("FRACEPI_ISA=plain");
    shell_expect(2, "FRACEPI_ISA=avx2 fracepi run sweep.yaml -o out.nc");
    assert_int_equal(unsetenv("FRACEPI_ISA"), 0);
    assert_resumes(2);
    shell_expect(0, "rm out.nc");
    stop_halfway("");
    const Shell run = shell_expect(2, "FRACEPI_ISA=plain fracepi run sweep.yaml -o out.nc");
    assert_contains(run.err, "--force");
}

/* The fixture was written by version 1.0.0, and must never be written again. */
static void a_checkpoint_of_format_1_resumes(void **state) {
    (void)state;
    const Shell run =
        shell_expect(0, "install -m 644 \"$SOURCE_DIR\"/tests/data/checkpoint-1/* . && "
                        "env -u FRACEPI_ISA fracepi run sweep.yaml");
    assert_contains(run.err, "Resuming with 8 of 12 scenarios finished");
    const double *y = netcdf_variable("sweep.nc", "y", NULL);
    for (int i = 0; i < 12; i++)
        for (int time = 0; time < 3; time++)
            assert_close(y[3 * i + time], exp(-0.1 * (i + 1) * time), 1e-5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        RUN_TEST(a_run_killed_at_any_moment_resumes),
        RUN_TEST(damage_is_found_and_computed_again),
        RUN_TEST(a_kill_while_the_result_is_written_or_named_is_harmless),
        RUN_TEST(a_full_disk_is_named_and_loses_nothing),
        RUN_TEST(a_resumed_run_keeps_its_instruction_set),
        RUN_TEST(a_checkpoint_of_format_1_resumes),
    };
    return RUN_TESTS(tests);
}
