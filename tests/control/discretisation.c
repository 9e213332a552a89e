/* The fractional integral and the delay on uneven meshes, against closed forms. */
#include "support/support.h"

#include "control/lag.h"
#include "control/memory.h"

#include <math.h>

enum { STEPS = 20 };
static const double SPAN = 7;

/* Lengths differ by up to three decades. */
static Mesh random_mesh(uint64_t *seed) {
    Mesh mesh = {STEPS, test_present(ARENA_NEW(test_arena(), double, STEPS + 1))};
    for (int i = 0; i < STEPS; i++)
        mesh.edges[i + 1] = mesh.edges[i] + pow(10, random_between(seed, -3, 0));
    for (int i = 1; i <= STEPS; i++) mesh.edges[i] = mesh.edges[i] / mesh.edges[STEPS] * SPAN;
    return mesh;
}

static Nodal square_on(const Mesh *mesh, int step, double shift) {
    Nodal values;
    for (int j = 0; j < NODES; j++)
        values.at[j] = pow(mesh_time(mesh, step, NODE_PLACES.at[j]) - shift, 2);
    return values;
}

/* The integral of t^2 is 2 t^(2 + order)/Gamma(3 + order), and Galerkin's method keeps its mean on
 * each step. */
static void memory_gives_the_integral_of_a_power(void **state) {
    (void)state;
    static const double ORDERS[] = {0.05, 0.3, 0.8, 0.999, 1};
    uint64_t seed = 1;
    for (int k = 0; k < COUNT_OF(ORDERS); k++) {
        const double order = ORDERS[k];
        const Mesh mesh = random_mesh(&seed);
        const Block integral = element_integral(order);
        Memory memory;
        assert_true(memory_open(&memory, &mesh, &order, 1, test_arena()));
        for (int step = 0; step < STEPS; step++) {
            const double length = mesh_length(&mesh, step);
            const Nodal slope = square_on(&mesh, step, 0);
            Nodal sum;
            memory_recall(&memory, step, FORWARDS, &sum);
            block_add(&integral, pow(length, order), &slope, &sum);
            memory_store(&memory, step, FORWARDS, &slope);
            const double rise =
                pow(mesh.edges[step + 1], 3 + order) - pow(mesh.edges[step], 3 + order);
            assert_within(length * nodal_dot(&sum, &NODE_WEIGHTS), 2 * rise / tgamma(4 + order),
                          1e-7 * pow(mesh.edges[step + 1], 3 + order));
        }
    }
}

static void a_delay_of_any_length_shifts_a_polynomial_exactly(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 40; trial++) {
        const Mesh mesh = random_mesh(&seed);
        const double delay = trial ? pow(10, random_between(&seed, -6, 1)) : 0;
        Lag lag;
        assert_true(lag_open(&lag, &mesh, delay, test_arena()));
        for (int step = 0; step < STEPS; step++) {
            const double share = lag_share_before(&mesh, step, delay);
            Nodal before;
            for (int j = 0; j < NODES; j++)
                before.at[j] = pow(mesh_time(&mesh, step, share * NODE_PLACES.at[j]) - delay, 2);
            Nodal past = lag_project(0, share, &before);
            for (int k = lag.firsts[step]; k < lag.firsts[step + 1]; k++) {
                const Nodal source = square_on(&mesh, lag.links[k].source, 0);
                block_add(&lag.links[k].block, 1, &source, &past);
            }
            const Nodal expected = square_on(&mesh, step, delay);
            for (int j = 0; j < NODES; j++) assert_within(past.at[j], expected.at[j], 1e-11);
        }
    }
}

/* For x' = z x with z very negative, a step ends at 1 - weights . inverse . 1 times its start. */
static void a_very_stiff_mode_dies_in_one_step_at_order_one(void **state) {
    (void)state;
    const Block integral = element_integral(1), inverse = block_inverse(&integral);
    const Nodal ones = nodal_constant(1);
    Nodal slopes = {0};
    block_add(&inverse, 1, &ones, &slopes);
    assert_within(1 - nodal_dot(&slopes, &NODE_WEIGHTS), 0, 1e-11);
}

static void a_mesh_keeps_each_break_once(void **state) {
    (void)state;
    const double times[] = {0.1 + 0.2, 5, -1, 0.3, 0, SPAN, 9, NAN, 5};
    const Mesh breaks = mesh_through(times, COUNT_OF(times), SPAN, test_arena());
    assert_int_equal(breaks.count, 3);
    const Mesh mesh = mesh_first(&breaks, test_arena());
    for (int i = 0; i < breaks.count; i++)
        assert_true(mesh.edges[mesh_find(&mesh, breaks.edges[i])] == breaks.edges[i]);
    for (int step = 0; step < mesh.count; step++) assert_true(mesh_length(&mesh, step) > 0);
    assert_true(mesh.edges[mesh.count] == SPAN);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(memory_gives_the_integral_of_a_power),
        cmocka_unit_test(a_delay_of_any_length_shifts_a_polynomial_exactly),
        cmocka_unit_test(a_very_stiff_mode_dies_in_one_step_at_order_one),
        cmocka_unit_test(a_mesh_keeps_each_break_once),
    };
    return RUN_TESTS(tests);
}
