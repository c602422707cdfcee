// A step chain as a function chart: each step, what it switches, and the conditions for leaving it.
#include "report/drawing.h"

enum { STEPS = 16, ANYWHERE = STEPS, LARGEST_SPLIT = 40 };
enum { LEFT = 6, BOX_WIDTH = 150, BOX_HEIGHT = 36, WIDTH = 860, COLUMNS = 72, GAP = 10 };
enum { LINE = LEFT + BOX_WIDTH / 2, SIDE = LEFT + BOX_WIDTH + 3 * GAP };

typedef struct {
    int to;
    string_vec lines;
} transition;

typedef struct {
    VEC(transition) exits;
    string_vec switched;
    map said; // the texts of those
} chart_step;

typedef struct {
    const usage *all;
    ir_program view; // for new expressions
    int first_step;
    chart_step steps[STEPS + 1];
    bool is_entered_from_above; // the next step to be drawn
} chart;

int_vec chains_in_use(const usage *all) {
    int_vec firsts = {0};
    for (int cell = 0; cell < all->program->signals.count; cell++) {
        int first = ir_signal_at(all->program, cell)->first_step;
        bool is_used = false;
        for (int i = 0; first && i < STEPS; i++)
            is_used |= all->uses[first + i].count > 0;
        if (is_used)
            PUSH(all->memory, &firsts, first);
    }
    return firsts;
}

// Takes a step of this chain out of a series of contacts, and returns the rest.
static const ir_expr *without_step(const chart *self, const ir_expr *term, int *step) {
    bool negated = false;
    int signal = formula_contact(self->all, term, &negated);
    if (*step == ANYWHERE && !negated && signal >= self->first_step &&
        signal < self->first_step + STEPS) {
        *step = signal - self->first_step;
        return ir_bit(&self->view, true);
    }
    if (term->op != IR_AND || term->type != IR_BIT)
        return term;
    const ir_expr *left = without_step(self, term->arg[0], step);
    return ir_and(&self->view, left, without_step(self, term->arg[1], step));
}

// A series with steps in parallel, with only one side of that branch. NULL if it has none.
static const ir_expr *alternative(const chart *self, const ir_expr *term, int side) {
    int step = ANYWHERE;
    if (term->op == IR_OR && term->type == IR_BIT) {
        without_step(self, term->arg[1], &step);
        return step == ANYWHERE ? NULL : term->arg[side];
    }
    for (int i = 0; i < 2 && term->op == IR_AND && term->type == IR_BIT; i++) {
        const ir_expr *chosen = alternative(self, term->arg[i], side);
        if (chosen)
            return ir_and(&self->view, i ? term->arg[0] : chosen, i ? chosen : term->arg[1]);
    }
    return NULL;
}

static void note_action(chart *self, const ir_sentence *sentence, const ir_expr *term,
                        const ir_action *action) {
    const usage *all = self->all;
    if (term->op == IR_OR || (term->size <= LARGEST_SPLIT && alternative(self, term, 0))) {
        for (int side = 0; side < 2; side++)
            note_action(self, sentence,
                        term->op == IR_OR ? term->arg[side] : alternative(self, term, side),
                        action);
        return;
    }
    int from = ANYWHERE;
    const ir_expr *rest = without_step(self, term, &from);
    int signal = action->box ? action->box->signal : action->signal;
    chart_step *step = &self->steps[from];
    if (action->kind == IR_STEP_COIL && signal >= self->first_step &&
        signal < self->first_step + STEPS) {
        transition exit = {.to = signal - self->first_step};
        wrap_text(all->memory,
                  arena_format(all->memory, "%s (line %s)",
                               ir_is_const(rest, 1) ? "at once" : formula_text(all, rest),
                               usage_place(all, sentence->at)),
                  COLUMNS, &exit.lines);
        PUSH(all->memory, &step->exits, exit);
    } else if (from != ANYWHERE && signal != NONE) {
        static const char *const verbs[] = {"", "set ", "reset ", "enter ", "", ""};
        const char *text =
            arena_format(all->memory, "%s%s%s%s%s", verbs[action->kind], formula_name(all, signal),
                         action->box ? arena_format(all->memory, " (%s%s%s)", action->box->title,
                                                    action->box->note ? ", " : "",
                                                    action->box->note ? action->box->note : "")
                                     : "",
                         ir_is_const(rest, 1) ? "" : " if ",
                         ir_is_const(rest, 1) ? "" : formula_text(all, rest));
        if (map_get(&step->said, text) == NONE)
            wrap_text(all->memory, text, COLUMNS, &step->switched);
        map_put(all->memory, &step->said, text, 0);
    }
}

static void note_rung_action(chart *self, const ir_sentence *sentence, const ir_rung *rung,
                             int index) {
    const ir_action *action = &rung->actions.items[index];
    note_action(self, sentence, ir_not_if(&self->view, action->negated, rung->condition), action);
}

static bool is_drawn(const chart *self, int step) {
    return step == ANYWHERE ? self->steps[step].exits.count > 0
                            : step == 0 || self->all->uses[self->first_step + step].count > 0;
}

static void draw_step_box(FILE *out, const chart *self, int step, int top) {
    int signal = step == ANYWHERE ? NONE : self->first_step + step;
    for (int ring = step == 0 ? 3 : 0; ring >= 0; ring -= 3)
        fprintf(out, "<rect%s data-step=\"%d\" x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/>",
                step == ANYWHERE ? " class=\"d\"" : "", step, LEFT - ring, top - ring,
                BOX_WIDTH + 2 * ring, BOX_HEIGHT + 2 * ring);
    const char *symbol = signal == NONE ? NULL : usage_symbol(self->all, signal);
    draw_link(out, self->all, signal);
    draw_text(out, "m b", LINE, top + (symbol ? 15 : 22),
              signal == NONE ? "any step" : formula_name(self->all, signal));
    if (symbol)
        draw_text(out, "m q", LINE, top + 29, ir_signal_at(self->all->program, signal)->name);
    draw_link_end(out, self->all, signal);
}

// The exit to the next step is a bar across the line. Any other branches off, and names its step.
static void draw_exit(FILE *out, const chart *self, const transition *exit, bool is_straight,
                      int y) {
    int x = LINE + 24;
    if (is_straight) {
        fprintf(out, "<path class=\"r\" d=\"M%d %dh28\"/>", LINE - 14, y);
    } else {
        const char *target = formula_name(self->all, self->first_step + exit->to);
        x = SIDE + text_width(target) + GAP;
        fprintf(out, "<path d=\"M%d %dH%dm-6-4l6 4l-6 4\"/><path class=\"r\" d=\"M%d %dv14\"/>",
                LINE, y, SIDE - 4, LINE + 50, y - 7);
        draw_text(out, "b", SIDE, y + 4, target);
    }
    for (int i = 0; i < exit->lines.count; i++)
        draw_text(out, "", x, y + 4 + i * LINE_HEIGHT, exit->lines.items[i]);
}

static void draw_switched(FILE *out, const string_vec *lines, int top) {
    int width = 0;
    for (int i = 0; i < lines->count; i++)
        width = text_width(lines->items[i]) > width ? text_width(lines->items[i]) : width;
    if (lines->count > 0)
        fprintf(out,
                "<path d=\"M%d %dH%d\"/><rect class=\"a\" x=\"%d\" y=\"%d\" width=\"%d\" "
                "height=\"%d\"/>",
                LEFT + BOX_WIDTH, top + 11, SIDE, SIDE, top, width + 12,
                lines->count * LINE_HEIGHT + 8);
    for (int i = 0; i < lines->count; i++)
        draw_text(out, "", SIDE + 6, top + (i + 1) * LINE_HEIGHT + 1, lines->items[i]);
}

// Each step is a picture of its own, so that a page can end between two.
static void draw_step(FILE *out, chart *self, int step, int next) {
    chart_step *item = &self->steps[step];
    int side_height = item->switched.count * LINE_HEIGHT + 8;
    int y = GAP + (side_height > BOX_HEIGHT ? side_height : BOX_HEIGHT) + 2 * GAP;
    int height = y;
    for (int i = 0; i < item->exits.count; i++) {
        transition exit = item->exits.items[i];
        if (exit.to == next && LAST(&item->exits).to != next) {
            item->exits.items[i] = LAST(&item->exits);
            LAST(&item->exits) = exit;
        }
        height += item->exits.items[i].lines.count * LINE_HEIGHT + 6;
    }
    bool goes_on = item->exits.count > 0 && LAST(&item->exits).to == next;
    draw_start(out, WIDTH, height, "step");
    if (self->is_entered_from_above)
        fprintf(out, "<path d=\"M%d 0V%d\"/>", LINE, GAP);
    for (int i = 0; i < item->exits.count;
         y += item->exits.items[i++].lines.count * LINE_HEIGHT + 6) {
        bool is_last = i + 1 == item->exits.count;
        draw_exit(out, self, &item->exits.items[i], goes_on && is_last, y);
        if (is_last)
            fprintf(out, "<path d=\"M%d %dV%d\"/>", LINE, GAP + BOX_HEIGHT, goes_on ? height : y);
    }
    draw_switched(out, &item->switched, GAP);
    draw_step_box(out, self, step, GAP);
    fputs("</svg>", out);
    self->is_entered_from_above = goes_on;
}

void chain_draw(FILE *out, const usage *all, int first_step) {
    chart *self = NEW(all->memory, chart);
    *self = (chart){all, *all->program, .first_step = first_step};
    self->view.memory = all->memory;
    for (int i = 0; i < all->program->sentences.count; i++) {
        const ir_sentence *sentence = &all->program->sentences.items[i];
        for (int j = 0; j < sentence->rungs.count; j++)
            for (int k = 0; k < sentence->rungs.items[j].actions.count; k++)
                note_rung_action(self, sentence, &sentence->rungs.items[j], k);
    }
    for (int step = 0, next = 0; step <= ANYWHERE; step = next) {
        for (next = step + 1; next <= ANYWHERE && !is_drawn(self, next);)
            next++;
        draw_step(out, self, step, next);
    }
}
