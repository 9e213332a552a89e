/* `fracepi check` of jobs. */
#include "cluster/runs.h"

#include <string.h>
#include <sys/stat.h>

static double number_after(const char *text, const char *words) {
    assert_contains(text, words);
    return strtod((char *)test_present(strstr(text, words)) + strlen(words), NULL);
}

static void a_job_is_sized_and_nothing_is_written(void **state) {
    (void)state;
    const char *arguments = "sweep.yaml --set time.every=0.2 --set solver.step=0.2";
    const char *out = shell_expect(0, "fracepi check %s", arguments).out;
    assert_within(number_after(out, "  scenarios"), 2000, 0);
    assert_contains(out, "abm, step 0.2");
    assert_true(number_after(out, "cost       about") > 0);
    assert_string_equal(shell("ls | grep -v 'yaml$'").out, "");
    shell_expect(0, "fracepi run %s", arguments);
    struct stat result;
    assert_int_equal(stat("sweep.nc", &result), 0);
    assert_close(1e6 * number_after(out, "output     about"), (double)result.st_size, 0.05);
}

static void an_output_beyond_the_disk_is_warned_of(void **state) {
    (void)state;
    write_file("job.yaml",
               "model: sir.yaml\ntime: {end: 10, every: 1e-4}\n"
               "solver: {method: abm, step: 0.1}\n"
               "grid: {beta: {from: 0, to: 1, count: 1e6}, mu: {from: 0, to: 1, count: 2000}}\n");
    assert_contains(shell_expect(0, "fracepi check job.yaml").out, "will not fit");
    assert_null(strstr(shell_expect(0, "fracepi check small.yaml").out, "will not fit"));
}

static void the_trial_of_a_long_scenario_is_cut_short(void **state) {
    (void)state;
    assert_contains(shell_expect(0, "timeout 60 fracepi check long.yaml").out, "more than");
}

static void failures_in_the_trial_are_warned_of(void **state) {
    (void)state;
    const Shell check = shell_expect(0, "fracepi check small.yaml --set 'grid.beta=[-1, -2]'");
    assert_contains(check.out, cause_advice(CAUSE_OUT_OF_RANGE));
}

static void models_and_jobs_are_told_apart(void **state) {
    (void)state;
    assert_null(strstr(shell_expect(0, "fracepi check sir.yaml --set mu=1").out, "core-hours"));
    assert_null(strstr(shell_expect(0, "fracepi check nawaz2024").out, "core-hours"));
    write_file("job.yaml", "modle: sir.yaml\ntime: {end: 1}\n");
    assert_contains(shell_expect(2, "fracepi check job.yaml").err, "did you mean 'model'");
    write_file("model.yaml", "states: {y: 1}\nequation: {y: -y}\n");
    assert_contains(shell_expect(2, "fracepi check model.yaml").err, "did you mean 'equations'");
    assert_contains(shell_expect(2, "fracepi check sir.yaml --set bta=1").err, "'beta'");
    assert_contains(shell_expect(2, "fracepi check absent.yaml").err, "absent.yaml");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        RUN_TEST(a_job_is_sized_and_nothing_is_written),
        RUN_TEST(an_output_beyond_the_disk_is_warned_of),
        RUN_TEST(the_trial_of_a_long_scenario_is_cut_short),
        RUN_TEST(failures_in_the_trial_are_warned_of),
        RUN_TEST(models_and_jobs_are_told_apart),
    };
    return RUN_TESTS(tests);
}
