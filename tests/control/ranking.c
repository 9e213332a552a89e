#include "support/support.h"

#include "control/ranking.h"

#include <math.h>

static Choice choice(Strategy strategy, double burden, double effort) {
    return (Choice){.strategy = strategy, .burden = burden, .effort = effort};
}

static void assert_stands(const Choice *own, Strategy strategy, Standing standing, Strategy rival) {
    assert_int_equal(own->strategy, strategy);
    assert_int_equal(own->standing, standing);
    assert_int_equal(own->rival, rival);
}

static void a_worked_example_has_every_standing(void **state) {
    (void)state;
    Choice choices[] = {choice(7, 40, 50), choice(5, 79.99999, 10.00001),
                        choice(6, NAN, 1), choice(2, 90, 15),
                        choice(3, 70, 30), choice(1, 80, 10),
                        choice(0, 100, 0)};
    ranking_judge(choices, COUNT_OF(choices), 1e-5);
    assert_stands(&choices[0], 0, STANDING_EFFICIENT, 0);
    assert_stands(&choices[1], 2, STANDING_DOMINATED, 1);
    assert_stands(&choices[2], 1, STANDING_EFFICIENT, 0);
    assert_stands(&choices[3], 5, STANDING_SAME, 1);
    assert_stands(&choices[4], 3, STANDING_MIXED, 1);
    assert_stands(&choices[5], 7, STANDING_EFFICIENT, 1);
    assert_stands(&choices[6], 6, STANDING_FAILED, 0);
    assert_int_equal(choices[4].other_rival, 7);
    assert_true(isnan(choices[0].ratio) && choices[2].ratio == 0.5 && choices[5].ratio == 1);
    assert_ptr_equal(ranking_cheapest(choices, COUNT_OF(choices)), &choices[2]);
}

static void with_no_effort_the_least_burden_wins(void **state) {
    (void)state;
    Choice choices[] = {choice(0, 9, 0), choice(1, 5, 0), choice(2, 7, 0)};
    ranking_judge(choices, COUNT_OF(choices), 1e-5);
    assert_stands(&choices[0], 0, STANDING_DOMINATED, 1);
    assert_stands(&choices[1], 2, STANDING_DOMINATED, 1);
    assert_int_equal(choices[2].standing, STANDING_EFFICIENT);
}

static void nothing_is_cheapest_if_all_failed(void **state) {
    (void)state;
    Choice choices[] = {choice(0, NAN, NAN), choice(1, NAN, 3)};
    ranking_judge(choices, COUNT_OF(choices), 1e-5);
    assert_null(ranking_cheapest(choices, COUNT_OF(choices)));
}

/* By definition: at some price of the burden, above 0, it costs less than every other. */
static bool is_ever_best(const Choice *choices, int count, const Choice *own) {
    double lowest = 0, highest = INFINITY;
    for (const Choice *other = choices; other < choices + count; other++) {
        const double price = (own->effort - other->effort) / (other->burden - own->burden);
        if (other->burden > own->burden) lowest = fmax(lowest, price);
        if (other->burden < own->burden) highest = fmin(highest, price);
    }
    return lowest < highest;
}

static void the_efficient_are_those_that_are_best_at_some_price(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int trial = 0; trial < 500; trial++) {
        Choice choices[16];
        const int count = 1 + trial % COUNT_OF(choices);
        for (int i = 0; i < count; i++) {
            const double effort = random_between(&seed, 0, 3);
            choices[i] = choice((Strategy)i, exp(-effort) + random_between(&seed, 0, 0.3), effort);
        }
        ranking_judge(choices, count, 0);
        double last = 0;
        for (const Choice *own = choices; own < choices + count; own++) {
            assert_int_equal(own->standing == STANDING_EFFICIENT,
                             is_ever_best(choices, count, own));
            assert_false(own->ratio < last);
            last = fmax(last, own->ratio);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_worked_example_has_every_standing),
        cmocka_unit_test(with_no_effort_the_least_burden_wins),
        cmocka_unit_test(nothing_is_cheapest_if_all_failed),
        cmocka_unit_test(the_efficient_are_those_that_are_best_at_some_price),
    };
    return RUN_TESTS(tests);
}
