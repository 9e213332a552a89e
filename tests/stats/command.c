/* `fracepi sensitivity`, on results of the program itself. */
#include "support/support.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const MODEL = "states: {y: 1}\n"
                                 "parameters: {x1: 0, x2: 0, x3: 0, k: {value: 1, min: 0}, p: 1}\n"
                                 "equations: {y: 0}\n"
                                 "outputs:\n"
                                 "  ishigami: sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)\n"
                                 "  sum: p*x1 + x2 + sin(9*x3)\n"
                                 "  fading: (1 - t)*x1 + t*x2\n";

static void run_job(int status, const char *job) {
    write_file("model.yaml", MODEL);
    write_file("job.yaml", test_format("model: model.yaml\n%s", job));
    shell_expect(status, "rm -f job.nc && fracepi run job.yaml --quiet");
}

/* Both count from 0, and row 0 is the header. */
static double cell(const char *csv, int row, int column) {
    for (int i = 0; i < row; i++) csv = (const char *)test_present(strchr(csv, '\n')) + 1;
    for (int i = 0; i < column; i++) csv = (const char *)test_present(strchr(csv, ',')) + 1;
    return strtod(csv, NULL);
}

static void sobol_indices_of_ishigami_are_exact_to_0_02(void **state) {
    (void)state;
    run_job(0, "time: {end: 0}\nsave: []\nsample: {design: saltelli, count: 8192, vary: "
               "{x1: uniform(-pi, pi), x2: uniform(-pi, pi), x3: uniform(-pi, pi)}}");
    const char *csv = shell_expect(0, "fracepi sensitivity job.nc ishigami_final --csv").out;
    assert_contains(csv, "parameter,S1,S1_low,S1_high,ST,ST_low,ST_high\nx1,");
    const double one = pow(1 + 0.1 * pow(M_PI, 4) / 5, 2) / 2, two = 49.0 / 8;
    const double joint = 0.01 * pow(M_PI, 8) * 8 / 225, variance = one + two + joint;
    const double parts[3][2] = {{one, one + joint}, {two, two}, {0, joint}};
    for (int i = 0; i < 6; i++) {
        const int row = 1 + i / 2, column = 1 + 3 * (i % 2);
        const double exact = parts[i / 2][i % 2] / variance;
        assert_within(cell(csv, row, column), exact, 0.02);
        assert_true(cell(csv, row, column + 1) < exact && exact < cell(csv, row, column + 2));
    }
    assert_contains(shell_expect(0, "fracepi sensitivity job.nc ishigami_final").out,
                    "Sobol indices of ishigami_final, over");
}

#define THREE_INPUTS "vary: {x1: normal(0, 1), x2: beta(2, 3), x3: gamma(2, 1)}"

static void prcc_agrees_with_scipy(void **state) {
    (void)state;
    if (shell("/usr/bin/python3 -c 'import scipy, xarray, netCDF4'").status) {
        puts("Skipped: /usr/bin/python3 lacks SciPy, xarray or netCDF4");
        skip();
    }
    run_job(0, "time: {end: 0}\nsample: {count: 500, " THREE_INPUTS "}");
    shell_expect(0, "fracepi sensitivity job.nc sum_final --csv > prcc.csv && /usr/bin/python3 "
                    "\"$SOURCE_DIR/tests/stats/prcc.py\" prcc.csv job.nc sum_final");
}

static void each_group_gives_what_it_would_alone(void **state) {
    (void)state;
    run_job(0, "time: {end: 0}\nset: {p: -2}\nsample: {count: 100, " THREE_INPUTS "}");
    const char *alone = shell_expect(0, "fracepi sensitivity job.nc sum_final --csv").out;
    assert_contains(alone, "parameter,prcc,prcc_low,prcc_high,p\nx1,-0.9");
    write_file("rows.csv", "label,k\n=first,1\nsecond,2\n");
    run_job(0, "time: {end: 0}\ntable: rows.csv\ngrid: {p: [1, -2, 3]}\n"
               "sample: {count: 100, " THREE_INPUTS "}");
    const char *csv = shell_expect(0, "fracepi sensitivity job.nc sum_final --csv").out;
    assert_contains(csv, "parameter,prcc,prcc_low,prcc_high,p,label,k,param_p\n");
    assert_contains(csv, "'=first");
    for (int group = 0; group < 6; group++) {
        const int row = 1 + 3 * group;
        assert_true(cell(csv, row, 6) == (group < 3 ? 1 : 2));
        assert_int_equal(cell(csv, row, 7) == -2, group % 3 == 1);
        assert_int_equal(cell(csv, row, 1) == cell(alone, 1, 1), group % 3 == 1);
    }
    assert_contains(shell_expect(0, "fracepi sensitivity job.nc sum_final").out,
                    "\nsecond, k = 2, p = -2\n");
}

static void a_grid_or_a_table_serves_without_a_sample(void **state) {
    (void)state;
    run_job(0, "time: {end: 0}\ngrid: {x1: [1, 2, 3, 4], x2: [0, 0.1, 0.2]}");
    assert_contains(shell_expect(0, "fracepi sensitivity job.nc sum_final").out, "grid of 12");
    write_file("rows.csv", "x1\n1\n3\n2\n5\n4\n");
    run_job(0, "time: {end: 0}\ntable: rows.csv\ngrid: {p: [1, -1]}");
    assert_contains(shell_expect(0, "fracepi sensitivity job.nc sum_final --csv").out,
                    "x1,1,1,1,0,1\nx1,-1,-1,-1,0,-1\n");
}

/* A hypercube puts exactly a tenth of k below its min. */
static void what_is_left_out_is_counted(void **state) {
    (void)state;
    run_job(3,
            "time: {end: 0}\nsample: {count: 100, vary: {k: uniform(-1, 9), x1: uniform(0, 1)}}");
    assert_contains(shell_expect(0, "fracepi sensitivity job.nc sum_final").out,
                    "Left out 10 of 100 scenarios: 10 failed");
    assert_contains(shell_expect(0, "fracepi sensitivity job.nc sum_final --csv").err, "10 failed");
    run_job(3,
            "time: {end: 0}\n"
            "sample: {design: saltelli, count: 64, vary: {k: uniform(-1, 9), x1: uniform(0, 1)}}");
    assert_contains(shell_expect(0, "fracepi sensitivity job.nc sum_final").out, "shared a block");
}

static void a_trajectory_is_taken_at_the_chosen_time(void **state) {
    (void)state;
    run_job(0, "time: {end: 1, every: 0.5}\nsample: {count: 50, " THREE_INPUTS "}");
    const char *first = shell_expect(0, "fracepi sensitivity job.nc fading --time 0 --csv").out;
    const char *last = shell_expect(0, "fracepi sensitivity job.nc fading --csv").out;
    assert_true(cell(first, 1, 1) == 1 && cell(first, 2, 1) == 0);
    assert_true(cell(last, 1, 1) == 0 && cell(last, 2, 1) == 1);
    assert_contains(shell_expect(2, "fracepi sensitivity job.nc fading --time 0.6").err,
                    "the nearest is 0.5");
}

static void what_has_no_answer_is_refused(void **state) {
    (void)state;
    run_job(0, "time: {end: 0}\nsample: {count: 50, " THREE_INPUTS "}");
    assert_contains(shell_expect(2, "fracepi sensitivity job.nc sum_fnal").err, "'sum_final'");
    assert_contains(shell_expect(2, "fracepi sensitivity job.nc y_final").err, "the same in every");
    assert_contains(shell_expect(2, "fracepi sensitivity job.nc x1 --time 0").err, "--time");
    shell_expect(0, "fracepi run job.yaml --shard 0/2 -o part.nc --quiet");
    assert_contains(shell_expect(2, "fracepi sensitivity part.nc sum_final").err, "merge");
    run_job(0, "time: {end: 0}");
    assert_contains(shell_expect(2, "fracepi sensitivity job.nc sum_final").err, "varies nothing");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sobol_indices_of_ishigami_are_exact_to_0_02),
        cmocka_unit_test(prcc_agrees_with_scipy),
        cmocka_unit_test(each_group_gives_what_it_would_alone),
        cmocka_unit_test(a_grid_or_a_table_serves_without_a_sample),
        cmocka_unit_test(what_is_left_out_is_counted),
        cmocka_unit_test(a_trajectory_is_taken_at_the_chosen_time),
        cmocka_unit_test(what_has_no_answer_is_refused),
    };
    return RUN_TESTS(tests);
}
