/* Expressions mean what they should, and their derivatives are exact. */
#include "support/support.h"

#include "base/isa.h"
#include "model/tape.h"

#include <math.h>

static Model *model_with(const char *expression) {
    return test_model(
        test_format("states: {x: 0.7, y: 1.3}\nparameters: {a: 2, β: 3, pi: 4, E: 5}\n"
                    "equations:\n  x: %s\n  y: 0",
                    expression),
        NULL);
}

static double evaluate(const Model *model, NodeId node, int lanes, double x) {
    Frame frame;
    const Tape *tape = test_present(tape_compile(model, &node, 1, NULL));
    assert_true(frame_open(&frame, tape, lanes, test_arena()));
    frame_load(&frame, test_values(model));
    frame_set_time(&frame, 10);
    for (int lane = 0; lane < lanes; lane++)
        frame.states[lane] = x, frame.states[lanes + lane] = 1.3;
    frame_run(&frame);
    return frame.results[lanes - 1];
}

static void operators_bind_as_in_mathematics(void **state) {
    (void)state;
    const struct {
        const char *text;
        double value;
    } CASES[] = {
        {"-a^2", -4},           {"a^β^a", 512},
        {"a**-1", 0.5},         {"12/a/β", 2},
        {"1 - a - β", -4},      {"a*-β + +1", -5},
        {"pi*E", 20},           {"a × β − 1 · a", 4},
        {"0,5*a", 1},           {"1e-1*t", 1},
        {"after(10)", 1},       {"after(a*6)", 0},
        {"min(β, a, E)", 2},    {"max(1,a)", 2},
        {"gammafn(E)", 24},     {"abs(-x)", 0.7},
        {"exp(log(x))", 0.7},   {"sqrt(pi)", 2},
        {"x(t - 0)", 0.7},      {"sin(x)/cos(x)", tan(0.7)},
        {"2·10^2", 200},        {"2·0.5", 1},
        {"2*10-3", 17},         {"a×10 − 3", 17},
        {"2×100", 200},         {"1–0.5", 0.5},
        {"min(0.5,1, a)", 0.5},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        const Model *model = model_with(CASES[i].text);
        assert_close(evaluate(model, model->equations[0].node, 1, 0.7), CASES[i].value, 1e-15);
    }
    const Model *plain = test_model("states: {x: pi}\nequations: {x: 0}", NULL);
    assert_true(test_values(plain)[0] == M_PI);
}

/* Always positive and of moderate size, so that any two combine. */
static const char *random_expression(uint64_t *seed, int depth) {
    static const char *const LEAVES[] = {"x", "y", "a", "x", "0.4", "t/9"};
    static const char *const FORMS[][3] = {{"(", " + ", ")"},
                                           {"(", "*", ")"},
                                           {"(", "/(1 + ", "))"},
                                           {"(", ")^tanh(", ")"},
                                           {"exp(-", "/(2 + ", "))"},
                                           {"log(1 + ", " + ", ")"},
                                           {"sqrt(", "*", ")"},
                                           {"(2 + sin(", " - ", "))"},
                                           {"(2 + cos(", "*", "))"},
                                           {"(1 + abs(", " - 1.01*", "))"},
                                           {"min(", ", 1.01*", ")"},
                                           {"max(", ", 1.01*", ")"},
                                           {"gammafn(1 + tanh(", " + ", "))"},
                                           {"tan(tanh(", "*", "))"}};
    if (!depth) return LEAVES[(int)random_between(seed, 0, COUNT_OF(LEAVES))];
    const char *const *form = FORMS[(int)random_between(seed, 0, COUNT_OF(FORMS))];
    const char *left = random_expression(seed, depth - 1),
               *right = random_expression(seed, depth - 1);
    return test_format("%s(%s)%s(%s)%s", form[0], left, form[1], right, form[2]);
}

static void derivatives_match_differences(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        const Model *model = model_with(random_expression(&seed, 3));
        const NodeId node = model->equations[0].node;
        NodeId slope = NODE_ZERO;
        graph_derive(model->graph, &node, 1, graph_leaf(model->graph, OP_STATE, 0), &slope);
        const double x = random_between(&seed, 0.5, 1), step = 1e-6;
        const double difference =
            evaluate(model, node, 1, x + step) - evaluate(model, node, 1, x - step);
        assert_within(evaluate(model, slope, 1, x), difference / (2 * step),
                      1e-7 * (1 + evaluate(model, node, 1, x)));
    }
}

static void lanes_give_the_bits_of_one_lane_on_every_instruction_set(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 100; trial++) {
        const Model *model = model_with(random_expression(&seed, 3));
        const NodeId node = model->equations[0].node;
        for (Isa isa = 0; isa < ISA_COUNT && isa_is_available(isa); isa++) {
            isa_select(isa);
            assert_true(evaluate(model, node, LANES, 0.7) == evaluate(model, node, 1, 0.7));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_mathematics),
        cmocka_unit_test(derivatives_match_differences),
        cmocka_unit_test(lanes_give_the_bits_of_one_lane_on_every_instruction_set),
    };
    return RUN_TESTS(tests);
}
