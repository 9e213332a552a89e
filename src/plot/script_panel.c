/* The frame, ticks and labels of a panel, in gnuplot's language. */
#include "plot/script_parts.h"

#include "base/utf8.h"
#include "plot/colours.h"

#include <string.h>

/* A tick's text is a format, in which % is special. */
static const char *tick_format(Arena *arena, const char *text) {
    text = text_shortened(arena, text, MOST_TICK_LETTERS);
    char *format = text ? ARENA_NEW(arena, char, 2 * strlen(text) + 1) : NULL;
    for (char *end = format; end && *text; *end++ = *text++)
        if (*text == '%') *end++ = '%';
    return format;
}

static void write_scale(const Script *script, const char *axis, const Scale *scale) {
    FILE *out = script->out;
    fprintf(out, "set %srange [%.12e:%.12e]\n", axis, scale->low, scale->high);
    if (scale->is_log) fprintf(out, "set logscale %s\n", axis);
    fprintf(out, "set %stics ", axis);
    if (!scale->tick_count) fprintf(out, "%g format \"%%.%dg\"\n", scale->step, scale->digits);
    for (int i = 0; i < scale->tick_count; i++) {
        fputs(i ? ", " : "(", out);
        script_text(out, tick_format(script->arena, scale->ticks[i].text));
        fprintf(out, " %.12g%s", scale->ticks[i].at, i + 1 == scale->tick_count ? ")\n" : "");
    }
}

/* Plain labels stand in the same place in every format, which those of the axes do not. A short one
 * stays upright: on its side, an I is a dash. */
static void write_side_label(const Script *script, const char *text, double left, Box box) {
    const bool is_short = text && utf8_length(text) <= 2;
    script_label(script, text_shortened(script->arena, text, letters_within(box.height + 50)), left,
                 box.top + box.height / 2, COLOUR_INK, is_short ? "center" : "center rotate by 90");
}

static void write_labels(const Script *script, const Panel *panel, Box box) {
    Arena *arena = script->arena;
    script_label(
        script,
        text_shortened(arena, panel->title, letters_within((box.width + 20) / BOLD_WIDENING)),
        box.left, box.top - 12, COLOUR_INK, "font \"DejaVu Sans Bold\"");
    script_label(script, text_shortened(arena, panel->x.label, letters_within(box.width + 40)),
                 box.left + box.width / 2, box.top + box.height + 34, COLOUR_INK, "center");
    write_side_label(script, panel->y.label, box.left - scale_tick_width(&panel->y) - 24, box);
    if (panel_has_image(panel))
        write_side_label(script, panel->colour.label,
                         box.left + box.width + scale_tick_width(&panel->colour) + 46, box);
}

void script_panel(const Script *script, const Panel *panel, int index) {
    FILE *out = script->out;
    const Page *page = &script->page;
    const Box box = page->panels[index];
    fprintf(out, "\nset margins screen %.5f, screen %.5f, screen %.5f, screen %.5f\n",
            box.left / page->width, (box.left + box.width) / page->width,
            1 - (box.top + box.height) / page->height, 1 - box.top / page->height);
    write_labels(script, panel, box);
    write_scale(script, "x", &panel->x);
    write_scale(script, "y", &panel->y);
    if (panel_has_image(panel)) {
        write_scale(script, "cb", &panel->colour);
        fputs("unset grid\nset colorbox user noborder", out);
        script_position(script, "origin", box.left + box.width + 10, box.top + box.height);
        fprintf(out, " size screen %.5f, screen %.5f\n", 12 / page->width,
                box.height / page->height);
    }
    script_plot(script, panel, index + 1);
    fputs("unset label; unset arrow; unset object; unset logscale\n", out);
}
