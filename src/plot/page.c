#include "plot/page.h"

#include "base/utf8.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { EDGE = 18, LINE_HEIGHT = 16, MOST_LINES = 3 };

/* gnuplot cannot measure text. This share of the font size suits DejaVu Sans, a wide face. */
static const double LETTER_WIDTH = 0.58;

int letters_within(double length) { return (int)(length / (LETTER_WIDTH * FONT_SIZE)); }

static const char *skip_letters(const char *text, int letters) {
    for (; *text && letters > 0; letters--) text += utf8_width(text);
    return text;
}

const char *text_shortened(Arena *arena, const char *text, int letters) {
    if (!text || utf8_length(text) <= letters) return text;
    return arena_format(arena, "%.*s…", (int)(skip_letters(text, letters - 1) - text), text);
}

double scale_tick_width(const Scale *scale) {
    int letters = 1;
    for (int i = 0; i < scale->tick_count; i++)
        letters = (int)fmax(letters, utf8_length(scale->ticks[i].text));
    for (int i = 0; scale->step && i < 8; i++) {
        const double at = (ceil(scale->low / scale->step) + i) * scale->step;
        if (at <= scale->high)
            letters = (int)fmax(letters, snprintf(NULL, 0, "%.*g", scale->digits, at));
    }
    return fmin(letters, MOST_TICK_LETTERS) * FONT_SIZE * 0.64;
}

static int column_count(int panels) {
    if (panels <= 3) return panels;
    if (panels == 4) return 2;
    return panels <= 6 || panels == 9 ? 3 : panels <= 16 ? 4 : 6;
}

/* Breaks at spaces, and returns the height below the last line. */
static double add_lines(Page *page, Arena *arena, const char *text, bool is_title, double top) {
    const double room = page->width - 2 * EDGE;
    const int letters =
        letters_within(is_title ? room * FONT_SIZE / TITLE_SIZE / BOLD_WIDENING : room);
    const double height = is_title ? 1.4 * LINE_HEIGHT : LINE_HEIGHT;
    for (int line = 1; text && *text; line++) {
        const char *end = skip_letters(text, letters);
        const char *space = *end ? memrchr(text, ' ', (size_t)(end - text)) : NULL;
        if (space) end = space;
        const bool is_last = line == (is_title ? MOST_LINES : 2 * MOST_LINES);
        const char *part = is_last ? text_shortened(arena, text, letters)
                                   : arena_copy(arena, text, (size_t)(end - text));
        page->captions[page->caption_count++] = (Caption){part, EDGE, top + height / 2, is_title};
        top += height;
        text = is_last ? NULL : end + (space != NULL);
    }
    return top;
}

static double add_legend(Page *page, const Figure *figure, double top) {
    double left = EDGE;
    top += 6;
    for (int i = 0; i < figure->legend_count; i++) {
        const int letters = letters_within(page->width - 2 * EDGE - SWATCH_WIDTH - 6);
        const char *text = text_shortened(figure->arena, figure->legend[i].text, letters);
        const double width =
            SWATCH_WIDTH + 6 + (text ? utf8_length(text) : 0) * LETTER_WIDTH * FONT_SIZE;
        if (left > EDGE && left + width > page->width - EDGE) left = EDGE, top += LINE_HEIGHT;
        page->legend[i] = (Caption){text, left, top + LINE_HEIGHT / 2.0, false};
        left += width + 18;
    }
    return top + (figure->legend_count ? LINE_HEIGHT : 0);
}

/* The size of a panel's plotting area, and in `left` and `top` the room for its labels. */
static Box cell_of(const Figure *figure, double *right) {
    const int count = figure->panel_count;
    Box cell = {.width = count == 1 ? 460 : count == 2 || count == 4 ? 320 : 240, .top = 12};
    cell.height = figure->bar_count ? fmax(60, 20.0 * figure->bar_count) : 0.62 * cell.width;
    *right = 20;
    for (const Panel *panel = figure->panels; panel < figure->panels + count; panel++) {
        cell.left = fmax(cell.left, scale_tick_width(&panel->y) + (panel->y.label ? 34 : 14));
        if (panel->title) cell.top = 32;
        if (!panel_has_image(panel)) continue;
        *right = fmax(*right, scale_tick_width(&panel->colour) + 66);
        cell.height = 0.78 * cell.width;
    }
    return cell;
}

bool page_arrange(Page *page, const Figure *figure) {
    const int columns = column_count(figure->panel_count);
    const int rows = (figure->panel_count + columns - 1) / columns;
    double right = 0;
    const Box cell = cell_of(figure, &right);
    const double across = cell.left + cell.width + right, down = cell.top + cell.height + 44;
    *page = (Page){.width = ceil(columns * across + EDGE),
                   .captions = ARENA_NEW(figure->arena, Caption, 3 * MOST_LINES),
                   .legend = ARENA_NEW(figure->arena, Caption, figure->legend_count)};
    if (!page->captions || !page->legend) return false;
    double top = add_lines(page, figure->arena, figure->title, true, EDGE - 6);
    top = add_legend(page, figure, add_lines(page, figure->arena, figure->notes, false, top));
    for (int i = 0; i < figure->panel_count; i++) {
        const int row = i / columns, column = i % columns;
        page->panels[i] = (Box){EDGE - 6 + column * across + cell.left, top + row * down + cell.top,
                                cell.width, cell.height};
    }
    page->height = ceil(top + rows * down + 4);
    return !figure->arena->failed;
}
