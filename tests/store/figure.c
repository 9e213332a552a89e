/* The geometry of figures, without gnuplot. */
#include "support/support.h"

#include "plot/contour.h"
#include "plot/kinds.h"
#include "plot/page.h"

#include <string.h>

static const Style LINE = {MARK_LINE, 0, 1, DASH_SOLID};

static Figure *new_figure(void) {
    Figure *figure = test_present(ARENA_NEW(test_arena(), Figure, 1));
    figure->arena = test_arena();
    return figure;
}

static Layer *add_pair(Figure *figure, Panel *panel, double first, double second) {
    Layer *layer = test_present(figure_add_layer(figure, panel, LINE, 2));
    layer->columns[0][1] = 1;
    layer->columns[1][0] = first;
    layer->columns[1][1] = second;
    return layer;
}

static void a_contour_follows_a_circle(void **state) {
    (void)state;
    enum { SIDE = 41, ROOM = 400 };
    static double heights[SIDE][SIDE], ends[4][ROOM];
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) heights[y][x] = hypot(x - 20.2, y - 19.7) / 15;
    const int count = contour_find(*heights, SIDE, SIDE, 1, NULL);
    assert_in_range(count, 1, ROOM);
    contour_find(*heights, SIDE, SIDE, 1, (double *[]){ends[0], ends[1], ends[2], ends[3]});
    double length = 0;
    for (int i = 0; i < count; i++) {
        assert_within(hypot(ends[0][i] - 20.2, ends[1][i] - 19.7), 15, 0.01);
        length += hypot(ends[2][i] - ends[0][i], ends[3][i] - ends[1][i]);
    }
    assert_close(length, 30 * M_PI, 1e-3);
}

static void a_contour_splits_a_saddle_and_avoids_gaps(void **state) {
    (void)state;
    double ends[4][2];
    double *const columns[] = {ends[0], ends[1], ends[2], ends[3]};
    for (int sign = -1; sign <= 1; sign += 2) {
        /* The weak corners are cut off, a quarter of a side from each. */
        const double first[] = {sign, -3 * sign, -3 * sign, sign},
                     second[] = {3 * sign, -sign, -sign, 3 * sign};
        for (int i = 0; i < 2; i++) {
            assert_int_equal(contour_find(i ? second : first, 2, 2, 0, columns), 2);
            for (int at = 0; at < 2; at++)
                assert_close(hypot(ends[2][at] - ends[0][at], ends[3][at] - ends[1][at]),
                             M_SQRT2 / 4, 1e-12);
        }
    }
    assert_int_equal(contour_find((double[]){0, 2, 0, NAN}, 2, 2, 1, NULL), 0);
}

static void a_range_holds_any_data_and_has_ticks(void **state) {
    (void)state;
    uint64_t seed = 7;
    for (int i = 0; i < 2000; i++) {
        Arena arena = {0};
        Figure *figure = test_present(ARENA_NEW(&arena, Figure, 1));
        figure->arena = &arena;
        const double low = (i % 3 ? 1 : -1) * pow(10, random_between(&seed, -100, 100));
        const double high = low + (i % 5 ? fabs(low) * pow(10, random_between(&seed, -16, 16)) : 0);
        Panel *panel = figure_add_panel(figure, NULL, "x", "y");
        panel->y.is_log = i % 2 && low > 0;
        add_pair(figure, panel, low, high);
        figure_settle(figure);
        const Scale *y = &panel->y;
        assert_true(y->low <= low && high <= y->high && y->low < y->high);
        const double ticks =
            y->is_log ? y->tick_count : floor(y->high / y->step) - ceil(y->low / y->step) + 1;
        assert_in_range(ticks, 2, 9);
        arena_free(&arena);
    }
}

static void a_failed_line_does_not_set_the_range(void **state) {
    (void)state;
    Figure *figure = new_figure();
    Panel *panel = figure_add_panel(figure, NULL, "x", "y");
    add_pair(figure, panel, 1, 1e200)->is_stray = true;
    add_pair(figure, panel, 1, 2);
    Panel *empty = figure_add_panel(figure, NULL, "x", "y");
    empty->y.is_log = true;
    add_pair(figure, empty, NAN, INFINITY);
    figure_settle(figure);
    assert_within(panel->y.high, 2, 0.1);
    assert_true(empty->y.low < empty->y.high && !empty->y.is_log);
}

static void a_long_line_keeps_its_spikes(void **state) {
    (void)state;
    enum { COUNT = 100003 };
    static double x[COUNT], y[COUNT];
    for (int i = 0; i < COUNT; i++) x[i] = i;
    y[31337] = 5, y[77777] = -3;
    const View view = {test_arena(), .figure = new_figure()};
    Panel *panel = figure_add_panel(view.figure, NULL, "x", "y");
    const Layer *layer = test_present(plot_add_line(&view, panel, LINE, x, y, COUNT));
    assert_true(layer->count <= MOST_POINTS);
    double moment = 0;
    for (int i = 0; i < layer->count; i++) {
        assert_true(!i || layer->columns[0][i - 1] <= layer->columns[0][i]);
        moment += layer->columns[0][i] * layer->columns[1][i];
    }
    assert_true(moment == 5 * 31337 - 3 * 77777);
    assert_true(layer->columns[0][0] == 0 && layer->columns[0][layer->count - 1] == COUNT - 1);
}

static void panels_stay_on_the_page_and_apart(void **state) {
    (void)state;
    Figure *figure = new_figure();
    figure->title = test_format("%01000d", 0);
    while (figure->panel_count < MOST_PANELS) {
        add_pair(figure, figure_add_panel(figure, "title", "x", "y"), 0, figure->panel_count * 1e5);
        figure_add_legend(figure, LINE, test_format("entry %d", figure->panel_count));
        figure_settle(figure);
        Page page;
        assert_true(page_arrange(&page, figure));
        for (const Box *box = page.panels; box < page.panels + figure->panel_count; box++) {
            assert_true(box->left + box->width < page.width &&
                        box->top + box->height < page.height);
            assert_true(box->top > page.legend[figure->legend_count - 1].middle);
            assert_true(box == page.panels || box->left > box[-1].left + box->width ||
                        box->top > box[-1].top + box->height);
        }
    }
    assert_string_equal(text_shortened(test_arena(), "αβγδε", 4), "αβγ…");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_contour_follows_a_circle),
        cmocka_unit_test(a_contour_splits_a_saddle_and_avoids_gaps),
        cmocka_unit_test(a_range_holds_any_data_and_has_ticks),
        cmocka_unit_test(a_failed_line_does_not_set_the_range),
        cmocka_unit_test(a_long_line_keeps_its_spikes),
        cmocka_unit_test(panels_stay_on_the_page_and_apart),
    };
    return RUN_TESTS(tests);
}
