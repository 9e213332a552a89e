#include "support/support.h"

#include "store/csv_write.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const char *number_text(double value) {
    static char text[CSV_NUMBER_BYTES];
    *csv_format_number(text, value) = '\0';
    return text;
}

/* The C library is the judge: the text reads back, and is its shortest form that does. */
static void assert_shortest(double value) {
    const double back = strtod(number_text(value), NULL);
    assert_memory_equal(&back, &value, sizeof value);
    if (fabs(value) < 1e-14 || fabs(value) >= 1e15) return;
    char expected[40];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(expected, sizeof expected, "%.*g", digits, value);
        if (strtod(expected, NULL) == value) break;
    }
    assert_true(strlen(number_text(value)) <= strlen(expected));
    if (strlen(expected) < 15) assert_string_equal(number_text(value), expected);
}

static void any_double_reads_back(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 60000; i++) {
        const double power = floor(random_between(&seed, -19, 19));
        assert_shortest(random_between(&seed, -1, 1) * pow(10, power));
        assert_shortest(floor(random_between(&seed, 0, 1000)) / pow(10, power));
    }
    for (int power = -1074; power < 1024; power++)
        for (int side = -1; side <= 1; side++)
            assert_shortest(nextafter(ldexp(1, power), side ? side * DBL_MAX : ldexp(1, power)));
    for (int power = -16; power <= 16; power++) {
        assert_shortest(nextafter(pow(10, power), 0));
        assert_shortest(nextafter(pow(10, power), DBL_MAX));
    }
}

static void numbers_look_as_people_type_them(void **state) {
    (void)state;
    static const struct {
        double value;
        const char *text;
    } CASES[] = {
        {0, "0"},          {-0.0, "-0"},     {0.1, "0.1"},      {0.1 + 0.2, "0.30000000000000004"},
        {5e7, "50000000"}, {-12.5, "-12.5"}, {1e-4, "0.0001"},  {1.5e-5, "1.5e-05"},
        {1e300, "1e+300"}, {NAN, ""},        {INFINITY, "inf"}, {-INFINITY, "-inf"}};
    for (int i = 0; i < COUNT_OF(CASES); i++)
        assert_string_equal(number_text(CASES[i].value), CASES[i].text);
}

static void text_is_never_a_formula(void **state) {
    (void)state;
    static const char *const CASES[][2] = {{"north", "north"},
                                           {"", ""},
                                           {"a,b", "\"a,b\""},
                                           {"say \"hi\"", "\"say \"\"hi\"\"\""},
                                           {"=1+1", "'=1+1"},
                                           {"+1", "'+1"},
                                           {"-1", "'-1"},
                                           {"@SUM(A1)", "'@SUM(A1)"},
                                           {" =1", "' =1"},
                                           {"\t=1", "\"'\t=1\""},
                                           {"=A(1,2)", "\"'=A(1,2)\""},
                                           {"a;=1", "\"a;=1\""},
                                           {"a\n=1", "\"a\n=1\""}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        char text[64] = "";
        FILE *out = test_present(fmemopen(text, sizeof text, "w"));
        csv_write_text(out, CASES[i][0]);
        assert_int_equal(fclose(out), 0);
        assert_string_equal(text, CASES[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_double_reads_back),
        cmocka_unit_test(numbers_look_as_people_type_them),
        cmocka_unit_test(text_is_never_a_formula),
    };
    return RUN_TESTS(tests);
}
