/* The bundled models against values from an independent solver, and against their papers. */
#include "support/support.h"

#include <math.h>
#include <string.h>

/* `settings` is like "alpha=0.9 S=7". */
static Records analyse(const char *model, const char *settings) {
    const char *set = "";
    char *words = (char *)test_format("%s", settings), *rest = NULL;
    for (char *name = strtok_r(words, "=", &rest); name; name = strtok_r(NULL, "=", &rest))
        set = test_format("%s  %s: %s\n", set, name, strtok_r(NULL, " ", &rest));
    return test_records(test_format("model: %s\ntime: {end: 0}\nset:\n%s", model, set), NULL);
}

static double field(const Records *records, const char *name) {
    return *record_field(records, 0, name);
}

static void check_row(const Records *records, const char *quantity, double expected) {
    if (strstr(quantity, "elasticity"))
        assert_within(field(records, quantity), expected, 1e-9);
    else
        assert_close(field(records, quantity), expected, 1e-10);
    if (strcmp(quantity, "R0") != 0) return;
    assert_within(field(records, "analysis_status"), 0, 0);
    assert_within(field(records, "endemic_count"), expected > 1, 0);
    assert_within(field(records, "dfe_stable"), expected < 1, 0);
}

static void matches_the_reference(void **state) {
    (void)state;
    char *text = (char *)read_file(source_path("tests/data/analysis.csv")), *rest = NULL;
    const char *last = "";
    Records records = {0};
    int rows = 0;
    strtok_r(text, "\n", &rest);
    for (const char *model = NULL; (model = strtok_r(NULL, ",", &rest)); rows++) {
        const char *settings = strtok_r(NULL, ",", &rest), *quantity = strtok_r(NULL, ",", &rest);
        const char *key = test_format("%s %s", model, settings);
        if (strcmp(key, last) != 0) records = analyse(model, settings);
        last = key;
        check_row(&records, quantity, strtod(test_present(strtok_r(NULL, "\n", &rest)), NULL));
    }
    assert_int_equal(rows, 493);
}

static void finds_the_critical_delays_of_dhandapani(void **state) {
    (void)state;
    Records records = analyse("dhandapani2026", "nu=0.5");
    assert_within(field(&records, "endemic_critical_delay"), 4.000140512, 1e-8);
    assert_within(field(&records, "endemic_stable"), 0, 0);
    records = analyse("dhandapani2026", "nu=0.5 alpha=0.9 omega=4.5");
    assert_within(field(&records, "endemic_critical_delay"), 4.570318979, 1e-8);
    assert_within(field(&records, "endemic_stable"), 1, 0);
    records = analyse("dhandapani2026", "omega=1000");
    assert_true(isnan(field(&records, "endemic_critical_delay")));
    assert_within(field(&records, "endemic_stable"), 1, 0);
    assert_within(field(&records, "analysis_status"), 0, 0);
}

typedef struct {
    const char *name;
    double printed;
} Index;

static double elasticity(const Records *records, const char *name) {
    return field(records, test_format("R0_elasticity_%s", name));
}

static void reproduces_table_3_of_oshinubi(void **state) {
    (void)state;
    static const Index TABLE[] = {{"xi", 1},         {"epsilon", 0.7975}, {"phi", 1},
                                  {"rho", 0.0729},   {"mu", -1.8502},     {"tau", -0.0889},
                                  {"beta", -0.1977}, {"delta", -0.4656},  {"omega", -0.4656}};
    const Records records = analyse("oshinubi2023", "sigma=0");
    for (int i = 0; i < COUNT_OF(TABLE); i++)
        assert_within(elasticity(&records, TABLE[i].name), TABLE[i].printed, 0.5e-4);
}

static void a_job_can_turn_it_off(void **state) {
    (void)state;
    const Records records = test_records("model: nawaz2024\ntime: {end: 0}\nanalysis: false", NULL);
    assert_null(layout_find(records.layout, "R0"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_the_reference),
        cmocka_unit_test(finds_the_critical_delays_of_dhandapani),
        cmocka_unit_test(reproduces_table_3_of_oshinubi),
        cmocka_unit_test(a_job_can_turn_it_off),
    };
    return RUN_TESTS(tests);
}
