#include "support/support.h"

#include "stats/quantile.h"
#include "stats/sensitivity.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static void quantiles_interpolate_and_skip_what_is_missing(void **state) {
    (void)state;
    static const double LEVELS[] = {0, 0.5, 0.9, 1};
    double numbers[] = {4, NAN, 1, 10, 2, NAN}, endless[] = {INFINITY, 1, INFINITY}, out[4];
    assert_int_equal(quantiles(numbers, 6, LEVELS, 4, out), 4);
    assert_true(out[0] == 1 && out[1] == 3 && out[3] == 10);
    assert_close(out[2], 8.2, 1e-15);
    assert_int_equal(quantiles(numbers + 4, 2, LEVELS, 4, out), 0);
    assert_true(isnan(out[1]));
    quantiles(endless, 3, LEVELS, 4, out);
    assert_true(out[0] == 1 && out[2] == INFINITY);
}

static void quantiles_agree_with_sorting(void **state) {
    (void)state;
    uint64_t seed = 1;
    double numbers[200];
    for (size_t count = 1; count <= 200; count++) {
        for (size_t i = 0; i < count; i++) numbers[i] = floor(random_between(&seed, -20, 20));
        const double level = random_between(&seed, 0, 1);
        double found = 0;
        quantiles(numbers, count, &level, 1, &found);
        gsl_sort(numbers, 1, count);
        assert_within(found, gsl_stats_quantile_from_sorted_data(numbers, 1, count, level), 1e-13);
    }
}

enum { DRAWS = 40, INPUTS = 3 };

/* The last input has ties. */
static Prcc *open_example(double inputs[INPUTS][DRAWS]) {
    Prcc *prcc = test_present(prcc_open(test_arena(), INPUTS, DRAWS));
    for (int i = 0; i < DRAWS; i++) {
        inputs[0][i] = sin(i + 1);
        inputs[1][i] = cos(2.3 * i);
        inputs[2][i] = i * 7 % 5;
    }
    for (int i = 0; i < INPUTS; i++) prcc_set_input(prcc, i, inputs[i]);
    return prcc;
}

/* From scipy.stats.pearsonr on the residuals of the ranks, with Fisher's interval and Student's t.
 */
static void prcc_matches_scipy_with_ties_and_gaps(void **state) {
    (void)state;
    static const double EXPECTED[INPUTS][4] = {
        {0.93458596262966, 0.87201671168652, 0.96710351347227, 6.45155859959e-16},
        {-0.56411426901967, -0.75773192205837, -0.27921224213539, 0.000511335741149},
        {-0.21948483194254, -0.51912026036774, 0.12819584895994, 0.212320273271}};
    double x[INPUTS][DRAWS], y[DRAWS];
    Effect effects[INPUTS];
    Prcc *prcc = open_example(x);
    for (int i = 0; i < DRAWS; i++)
        y[i] =
            i % 9 == 4 ? NAN : exp(x[0][i]) - 0.3 * x[1][i] + 0.05 * x[2][i] + 0.4 * sin(5.1 * i);
    assert_int_equal(prcc_run(prcc, y, effects).used, 36);
    for (int i = 0; i < INPUTS; i++) {
        assert_within(effects[i].prcc.value, EXPECTED[i][0], 1e-12);
        assert_within(effects[i].prcc.low, EXPECTED[i][1], 1e-12);
        assert_within(effects[i].prcc.high, EXPECTED[i][2], 1e-12);
        assert_close(effects[i].p, EXPECTED[i][3], 1e-9);
    }
}

static void prcc_gives_all_to_an_input_that_explains_all(void **state) {
    (void)state;
    double x[INPUTS][DRAWS], y[DRAWS];
    Effect effects[INPUTS];
    Prcc *prcc = open_example(x);
    for (int i = 0; i < DRAWS; i++) y[i] = exp(-x[1][i]);
    assert_null(prcc_run(prcc, y, effects).problem);
    assert_true(effects[1].prcc.value == -1 && effects[1].prcc.high == -1 && effects[1].p == 0);
    assert_true(effects[0].prcc.value == 0 && effects[0].p == 1);
}

static void prcc_says_why_it_is_undefined(void **state) {
    (void)state;
    double x[INPUTS][DRAWS], y[DRAWS], fixed[DRAWS] = {0};
    Effect effects[INPUTS];
    Prcc *prcc = open_example(x);
    for (int i = 0; i < DRAWS; i++) y[i] = 1 + 1e-15 * x[0][i];
    assert_contains(prcc_run(prcc, y, effects).problem, "the same");
    for (int i = 0; i < DRAWS; i++) y[i] = i < 5 ? (double)i : NAN;
    assert_contains(prcc_run(prcc, y, effects).problem, "too few");
    for (int i = 0; i < DRAWS; i++) y[i] = x[0][i] + x[1][i];
    prcc_set_input(prcc, 2, fixed);
    assert_null(prcc_run(prcc, y, effects).problem);
    assert_true(isnan(effects[2].prcc.value) && effects[0].prcc.value > 0.9);
    prcc_set_input(prcc, 2, x[0]);
    assert_contains(prcc_run(prcc, y, effects).problem, "together");
    assert_true(isnan(effects[0].prcc.value));
}

/* y = offset + x0 + 2 x1 on independent draws, whose indices are 0.2 and 0.8 of both kinds. */
static void fill_linear(double *outputs, int blocks, double offset, uint64_t *seed) {
    for (double *y = outputs; y < outputs + 4 * blocks; y += 4) {
        double x[4];
        for (int i = 0; i < 4; i++) x[i] = random_between(seed, 0, 1);
        for (int i = 0; i < 4; i++) y[i] = offset + x[i % 2 ? 2 : 0] + 2 * x[i / 2 ? 3 : 1];
    }
}

static void sobol_intervals_cover_the_truth_as_often_as_they_claim(void **state) {
    (void)state;
    enum { BLOCKS = 200, TRIALS = 200 };
    SobolIndices *sobol = test_present(sobol_indices_open(test_arena(), 2, BLOCKS));
    double outputs[4 * BLOCKS];
    uint64_t seed = 1;
    int first = 0, total = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        Effect effects[2];
        fill_linear(outputs, BLOCKS, 1e6, &seed);
        assert_null(sobol_indices_run(sobol, outputs, effects).problem);
        first += effects[0].first.low <= 0.2 && 0.2 <= effects[0].first.high;
        total += effects[1].total.low <= 0.8 && 0.8 <= effects[1].total.high;
    }
    assert_in_range(first, 180, 198);
    assert_in_range(total, 180, 198);
}

static void sobol_leaves_out_whole_blocks(void **state) {
    (void)state;
    double outputs[4 * 21];
    uint64_t seed = 1;
    Effect with_gap[2], without[2];
    fill_linear(outputs, 21, 0, &seed);
    outputs[2] = NAN;
    SobolIndices *sobol = test_present(sobol_indices_open(test_arena(), 2, 21));
    assert_int_equal(sobol_indices_run(sobol, outputs, with_gap).used, 80);
    sobol_indices_run(test_present(sobol_indices_open(test_arena(), 2, 20)), outputs + 4, without);
    assert_true(with_gap[1].total.value == without[1].total.value);
    for (int i = 0; i < COUNT_OF(outputs); i++) outputs[i] = 3;
    assert_contains(sobol_indices_run(sobol, outputs, without).problem, "the same");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quantiles_interpolate_and_skip_what_is_missing),
        cmocka_unit_test(quantiles_agree_with_sorting),
        cmocka_unit_test(prcc_matches_scipy_with_ties_and_gaps),
        cmocka_unit_test(prcc_gives_all_to_an_input_that_explains_all),
        cmocka_unit_test(prcc_says_why_it_is_undefined),
        cmocka_unit_test(sobol_intervals_cover_the_truth_as_often_as_they_claim),
        cmocka_unit_test(sobol_leaves_out_whole_blocks),
    };
    return RUN_TESTS(tests);
}
