/* `fracepi run` without a launcher. */
#include "cluster/runs.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/times.h>
#include <unistd.h>

static void scenarios_land_in_their_places(void **state) {
    (void)state;
    write_file("decay.yaml", "states: {y: 1}\nparameters: {k: 1}\nequations: {y: -k*y}\n");
    write_file("job.yaml", "model: decay.yaml\ntime: {end: 1, every: 0.5}\n"
                           "solver: {method: abm, step: 0.002}\n"
                           "grid: {k: {from: 0.01, to: 2, count: 200}}\n");
    const Shell run =
        shell_expect(0, "mkdir in && mv *.yaml in && fracepi run in/job.yaml --set y=3");
    assert_string_equal(run.out, "");
    assert_contains(run.err, "Wrote job.nc");
    assert_string_equal(shell("ls").out, "in\njob.nc\n");
    const double *y = netcdf_variable("job.nc", "y", NULL);
    for (int i = 0; i < 200; i++)
        for (int time = 0; time < 3; time++)
            assert_close(y[3 * i + time], 3 * exp(-0.01 * (i + 1) * 0.5 * time), 1e-5);
    assert_within(netcdf_attribute("job.nc", "ranks"), 1, 0);
    assert_within(netcdf_attribute("job.nc", "busy_fraction"), 0.5, 0.5);
    assert_true(netcdf_attribute("job.nc", "wall_seconds") > 0);
}

static void failures_are_counted_and_the_rest_goes_on(void **state) {
    (void)state;
    const char *command = "fracepi run small.yaml --quiet --set 'grid.beta=[-1, 0.5]'";
    const Shell run = shell_expect(3, "%s", command);
    assert_contains(run.err, "3 of 6 scenarios failed");
    assert_contains(run.err, cause_advice(CAUSE_OUT_OF_RANGE));
    const double *status = netcdf_variable("small.nc", "status", NULL);
    for (int i = 0; i < 6; i++) assert_within(status[i], i % 2 ? 0 : 4, 0);
    shell_expect(0, "%s", command);
}

static void a_finished_job_says_so(void **state) {
    (void)state;
    assert_string_equal(shell_expect(0, "fracepi run small.yaml --quiet").err, "");
    const char *before = shell("stat -c '%%i %%y' small.nc").out;
    assert_contains(shell_expect(0, "fracepi run small.yaml --threads 3").err, "already finished");
    assert_string_equal(shell("stat -c '%%i %%y' small.nc").out, before);
    assert_contains(shell_expect(0, "fracepi run small.yaml --force").err, "Computing 45");
}

static void assert_refused(const char *arguments, const char *reason) {
    const char *before = shell("cksum *.nc*").out;
    const Shell run = shell_expect(2, "fracepi run -o out.nc %s", arguments);
    assert_contains(run.err, reason);
    assert_contains(run.err, "--force");
    assert_string_equal(shell("cksum *.nc*").out, before);
}

static void assert_changes_refused(const char *job) {
    static const char *const CHANGES[][2] = {
        {"sir.yaml", "the model"}, {"rows.csv", "the table"}, {NULL, "the job"}};
    for (int i = 0; i < COUNT_OF(CHANGES); i++) {
        const char *file = CHANGES[i][0] ? CHANGES[i][0] : job;
        shell_expect(0, "cp %s kept && sed -i 's/0\\.1/0.11/' %s", file, file);
        assert_refused(job, test_format("%s has changed", CHANGES[i][1]));
        shell_expect(0, "mv kept %s", file);
    }
    assert_refused(test_format("%s --set mu=0.01", job), "--set has changed");
    assert_refused(test_format("%s --shard 0/2", job), "shard");
}

static void changed_inputs_neither_overwrite_nor_resume(void **state) {
    (void)state;
    write_file("rows.csv", "gamma\n0.1\n0.3\n");
    shell_expect(0, "echo 'table: rows.csv' | tee -a small.yaml vast.yaml");
    shell_expect(0, "fracepi run small.yaml -o out.nc");
    assert_changes_refused("small.yaml");
    write_file("out.nc", "someone's notes");
    assert_refused("small.yaml", "out.nc");
    shell_expect(0, "rm out.nc");
    run_start(0, "vast.yaml --threads 1");
    run_await_records();
    run_kill();
    write_file("out.nc.partial", "as a kill may leave it");
    assert_changes_refused("vast.yaml");
    shell_expect(0, "fracepi run small.yaml -o out.nc --force && fracepi run small.yaml");
    assert_same_variables("out.nc", "small.nc");
}

static void force_keeps_the_old_result_and_resumes(void **state) {
    (void)state;
    shell_expect(0, "fracepi run small.yaml -o out.nc && cp out.nc old.nc");
    for (int round = 0; round < 2; round++) {
        run_start(0, "vast.yaml --threads 1 --force");
        run_await_records();
        await_text("log", "Computing");
        run_kill();
        shell_expect(0, "cmp out.nc old.nc");
        assert_int_equal(occurrences(read_file("log"), "Resuming"), round);
        shell_expect(0, "rm log");
    }
    assert_contains(shell_expect(0, "fracepi run small.yaml -o out.nc").err, "already finished");
    assert_true(file_exists("out.nc.checkpoint"));
}

static void a_second_run_is_refused_and_no_lock_outlives_a_kill(void **state) {
    (void)state;
    run_start(0, "vast.yaml --threads 1");
    assert_contains(shell_expect(2, "fracepi run small.yaml -o out.nc --force").err, "another run");
    run_kill();
    shell_expect(0, "fracepi run small.yaml -o out.nc --force");
}

static void signals_stop_even_a_long_scenario(void **state) {
    (void)state;
    static const int SIGNALS[] = {SIGTERM, SIGINT, SIGUSR1};
    for (int i = 0; i < COUNT_OF(SIGNALS); i++) {
        run_start(0, test_format("long.yaml --threads %d", 1 + i % 2));
        sleep_for(0.3);
        assert_int_equal(kill(run_rank(0), SIGNALS[i]), 0);
        assert_int_equal(run_wait(20), 75);
        assert_contains(read_file("log"), "The same command resumes");
        shell_expect(0, "rm out.nc.checkpoint && test ! -e out.nc");
    }
}

static double cpu_seconds_of_ended(void) {
    struct tms used;
    assert_true(times(&used) != (clock_t)-1);
    return (double)(used.tms_cutime + used.tms_cstime) / (double)sysconf(_SC_CLK_TCK);
}

/* Its eigenvalues take many seconds in one call. Unlike the clock, the CPU time of a stop does not
 * grow on a busy machine. */
static void a_signal_does_not_wait_for_a_large_model(void **state) {
    (void)state;
    shell_expect(0, "{ echo states:; seq -f '  x%%g: 1' 1000; "
                    "echo \"infected: [$(seq -s , -f x%%g 1000)]\"; "
                    "echo 'new_infections: {x1: x2}'; echo equations:; for i in {1..1000}; "
                    "do echo \"  x$i: x$((i %% 1000 + 1)) - 2*x$i\"; done; } >large.yaml");
    write_file("job.yaml", "model: large.yaml\ntime: {end: 0}\ngrid: {alpha: [0.6, 0.7]}\n");
    run_start(0, "job.yaml --threads 1");
    await_text("log", "Computing");
    const pid_t pid = run_rank(0);
    const double began = cpu_seconds_of(pid);
    for (int i = 0; i < 1000 && cpu_seconds_of(pid) < began + 0.5; i++) sleep_for(0.05);
    assert_int_equal(kill(pid, SIGTERM), 0);
    const double before = cpu_seconds_of(pid) + cpu_seconds_of_ended();
    assert_int_equal(run_wait(60), 75);
    assert_true(cpu_seconds_of_ended() - before < 1.5);
}

static void names_that_netcdf_would_confuse_are_refused_before_the_work(void **state) {
    (void)state;
    write_file("twins.yaml", "states: {y: 1}\nparameters: {\u00E9: 1, e\u0301: 2}\n"
                             "equations: {y: -\u00E9*e\u0301*y}\n");
    assert_contains(shell_expect(2, "timeout 60 fracepi run long.yaml --set model=twins.yaml").err,
                    "Unicode");
    assert_contains(shell_expect(2, "fracepi check long.yaml --set model=twins.yaml").err,
                    "Unicode");
    assert_string_equal(shell("ls | grep -v 'yaml$'").out, "");

    write_file("one.yaml",
               "states: {y: 1}\nparameters: {e\u0301: 2}\nequations: {y: -e\u0301*y}\n");
    write_file("job.yaml", "model: one.yaml\ntime: {end: 1}\n");
    shell_expect(0, "fracepi run job.yaml");
    assert_string_equal(shell_expect(0, "fracepi export job.nc e\u0301 --where e\u0301=2").out,
                        "scenario,status,\u00E9\n0,0,2\n");
}

static void a_bad_output_is_found_before_the_work(void **state) {
    (void)state;
    assert_contains(shell_expect(1, "fracepi run long.yaml -o no/out.nc").err, "No such file");
    assert_contains(shell_expect(1, "fracepi run long.yaml -o sir.yaml/out.nc").err, "Not a dir");
    assert_contains(shell_expect(2, "fracepi run long.yaml -o . --force").err, "ordinary file");
    assert_contains(shell_expect(2, "fracepi run long.yaml -o sir.yaml --force").err, "input");
    assert_string_equal(shell("ls | grep -v 'yaml$'").out, "");
    const Shell run =
        shell_expect(2, "mkdir 'a\\b' && cd 'a\\b' && timeout 60 fracepi run ../long.yaml");
    assert_contains(run.err, "backslash");
    assert_null(strstr(run.err, "Computing"));
}

static void a_link_leads_to_the_result(void **state) {
    (void)state;
    shell_expect(0, "mkdir far && ln -s far/result.nc small.nc && fracepi run small.yaml");
    shell_expect(0, "test -L small.nc && test -s far/result.nc");
    shell_expect(0, "ln -s far/merged.nc whole.nc && fracepi merge -o whole.nc small.nc");
    shell_expect(0, "test -L whole.nc && test -s far/merged.nc");
}

static void bad_options_are_refused(void **state) {
    (void)state;
    static const char *const OPTIONS[] = {"--shard 2/2",  "--shard 1",
                                          "--shard -1/2", "--shard 0/0",
                                          "--shard 0/2x", "--shard 0/46",
                                          "--threads 0",  "--chunk 0.5",
                                          "--set bta=1",  "--shard 0/99999999999999999999"};
    for (int i = 0; i < COUNT_OF(OPTIONS); i++)
        shell_expect(2, "fracepi run small.yaml %s", OPTIONS[i]);
    shell_expect(2, "FRACEPI_TIMEOUT=5m fracepi run small.yaml");
    assert_string_equal(shell("ls | grep -v 'yaml$'").out, "");
}

static void shards_merge_into_the_same_bits(void **state) {
    (void)state;
    shell_expect(0, "for i in 0 1 2 3; do fracepi run small.yaml --shard $i/4 || exit; done");
    shell_expect(0, "fracepi merge -o merged.nc small.?-of-4.nc && fracepi run small.yaml");
    assert_same_variables("merged.nc", "small.nc");
}

static void progress_is_a_bar_on_a_terminal_and_lines_in_a_log(void **state) {
    (void)state;
    shell_expect(0, "TERM=xterm script -qfc 'echo $$ >pid; exec fracepi run vast.yaml --threads 1' "
                    "bar & for _ in {1..600}; do grep -qs ' left' bar && break; sleep 0.1; done; "
                    "kill $(<pid); wait");
    const char *bar = read_file("bar");
    assert_contains(bar, "\r[-----");
    assert_contains(bar, " left");
    run_start(0, "long.yaml --threads 1");
    await_text("log", "0 of 4");
    assert_null(strpbrk(read_file("log"), "\r\033"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        RUN_TEST(scenarios_land_in_their_places),
        RUN_TEST(failures_are_counted_and_the_rest_goes_on),
        RUN_TEST(a_finished_job_says_so),
        RUN_TEST(changed_inputs_neither_overwrite_nor_resume),
        RUN_TEST(force_keeps_the_old_result_and_resumes),
        RUN_TEST(a_second_run_is_refused_and_no_lock_outlives_a_kill),
        RUN_TEST(signals_stop_even_a_long_scenario),
        RUN_TEST(a_signal_does_not_wait_for_a_large_model),
        RUN_TEST(names_that_netcdf_would_confuse_are_refused_before_the_work),
        RUN_TEST(a_bad_output_is_found_before_the_work),
        RUN_TEST(a_link_leads_to_the_result),
        RUN_TEST(bad_options_are_refused),
        RUN_TEST(shards_merge_into_the_same_bits),
        RUN_TEST(progress_is_a_bar_on_a_terminal_and_lines_in_a_log),
    };
    return RUN_TESTS(tests);
}
