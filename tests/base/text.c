/* Bytes become the same text however they were saved, and numbers survive a round trip. */
#include "support/support.h"

#include "base/decode.h"
#include "base/number.h"
#include "base/suggest.h"

#include <math.h>
#include <string.h>

#define DECODE(literal, error) source_decode(test_arena(), "f", literal, sizeof(literal) - 1, error)
#define assert_decodes(literal, expected)                                                          \
    assert_string_equal(((const Source *)test_present(DECODE(literal, NULL)))->text, expected)

static void encodings_and_line_ends_agree(void **state) {
    (void)state;
    assert_decodes("a\xC2\xB5\n", "aµ\n");
    assert_decodes("\xEF\xBB\xBF"
                   "a\xC2\xB5\r\n",
                   "aµ\n");
    assert_decodes("a\xB5\r", "aµ\n");
    assert_decodes("\xFF\xFE"
                   "a\0\xB5\0\r\0\n\0",
                   "aµ\n");
    assert_decodes("\xFE\xFF\0a\0\xB5\0\n", "aµ\n");
    assert_decodes("a\0\xB5\0\n\0", "aµ\n");
    assert_decodes("a\xC2\xA0"
                   "b\xE2\x80\x8B",
                   "a b");
}

static void damaged_and_binary_files_are_refused(void **state) {
    (void)state;
    Error error = {0};
    assert_null(DECODE("\xC2\xB5\nab\xFF", &error));
    assert_contains(error.message, "f:2:3: the bytes here are not valid UTF-8");
    assert_null(DECODE("\xFF"
                       "a\xC3\xA9\xC3\xA9",
                       &error));
    assert_contains(error.message, "f:1:1: the bytes here are not valid UTF-8");
    assert_null(DECODE("PK\3\4 a workbook", &error));
    assert_contains(error.message, "saved as CSV");
    write_file("large.txt", "more than four bytes");
    assert_null(source_read(test_arena(), "large.txt", 4, &error));
    assert_contains(error.message, "larger than the limit");
    assert_null(source_read(test_arena(), ".", 1000, &error));
    assert_int_equal(error.kind, ERROR_INPUT);
}

static void a_message_points_at_the_character(void **state) {
    (void)state;
    const Source *source = test_source("m.yaml", "first\nβγ: wrong\n");
    Error error = {0};
    error_write_at(&error, (Place){source, strlen("first\nβγ: ")}, "no");
    assert_contains(error.message, "m.yaml:2:5: no\n");
    const char *line = test_present(strstr(error.message, "\n")),
               *caret = strrchr(error.message, '\n');
    assert_int_equal(strchr(caret, '^') - caret, strstr(line, "wrong") - line - 2);
}

static void numbers_round_trip(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        const double value =
            random_between(&seed, -1, 1) * pow(10, random_between(&seed, -300, 300));
        double back = 0;
        assert_true(number_parse(number_format(value).text, '.', &back));
        assert_memory_equal(&back, &value, sizeof value);
    }
    assert_string_equal(number_format(0.1).text, "0.1");
    assert_true(number_tidy(3 * 0.1, 0.3) == 0.3);
}

static void only_whole_finite_decimals_are_numbers(void **state) {
    (void)state;
    static const char *const WRONG[] = {"",    "1e",    "1.2.3", "0x10", "nan",
                                        "inf", "1e999", "5 kg",  "--1"};
    double value = 0;
    for (int i = 0; i < COUNT_OF(WRONG); i++) assert_false(number_parse(WRONG[i], '.', &value));
    assert_true(number_parse("−1,5e−3", ',', &value));
    assert_true(value == -1.5e-3);
}

static void the_nearest_name_is_offered(void **state) {
    (void)state;
    static const char *const NAMES[] = {"alpha", "beta", "Lambda", "theta", NULL};
    static const char *const CASES[][2] = {
        {"bta", "'beta'"}, {"lambda", "'Lambda'"}, {"alhpa", "'alpha'"}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Suggestion suggestion = suggestion_for(CASES[i][0]);
        suggestion_offer_all(&suggestion, NAMES);
        assert_contains(suggestion_hint(&suggestion), CASES[i][1]);
    }
}

static void an_arena_refuses_a_product_that_overflows(void **state) {
    (void)state;
    Arena arena = {0};
    assert_int_equal((uintptr_t)arena_alloc(&arena, 8, sizeof(double)) % 64, 0);
    assert_null(arena_alloc(&arena, SIZE_MAX / 4, 8));
    assert_true(arena.failed);
    arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encodings_and_line_ends_agree),
        cmocka_unit_test(damaged_and_binary_files_are_refused),
        cmocka_unit_test(a_message_points_at_the_character),
        cmocka_unit_test(numbers_round_trip),
        cmocka_unit_test(only_whole_finite_decimals_are_numbers),
        cmocka_unit_test(the_nearest_name_is_offered),
        cmocka_unit_test(an_arena_refuses_a_product_that_overflows),
    };
    return RUN_TESTS(tests);
}
