// A condition as contacts in series and in parallel.
#include "report/drawing.h"

enum { CONTACT_WIDTH = 60, BRANCH_MARGIN = 8, LONGEST_ROW = 520, TEST_COLUMNS = 36, SMALL = 9 };

int labels_width(const usage *all, int signal) {
    int width = text_width(formula_name(all, signal)) + 14;
    int below =
        usage_symbol(all, signal) ? text_width(ir_signal_at(all->program, signal)->name) + 14 : 0;
    width = below > width ? below : width;
    return width > CONTACT_WIDTH ? width : CONTACT_WIDTH;
}

void draw_labels(FILE *out, const usage *all, int signal, int middle, int wire) {
    draw_link(out, all, signal);
    draw_text(out, "m", middle, wire - 12, formula_name(all, signal));
    if (usage_symbol(all, signal))
        draw_text(out, "m q", middle, wire + 19, ir_signal_at(all->program, signal)->name);
    draw_link_end(out, all, signal);
}

static network *new_network(const usage *all, network pattern) {
    network *self = NEW(all->memory, network);
    *self = pattern;
    return self;
}

// A part of the same kind is taken apart.
static void join(const usage *all, network *self, network *part) {
    if (part->kind == self->kind) {
        for (int i = 0; i < part->parts.count; i++)
            join(all, self, part->parts.items[i]);
        return;
    }
    PUSH(all->memory, &self->parts, part);
    int width = part->width + (self->kind == NET_SERIES ? self->width : 2 * BRANCH_MARGIN);
    int height = part->height + (self->kind == NET_SERIES ? 0 : self->height);
    self->width = width > self->width ? width : self->width;
    self->height = height > self->height ? height : self->height;
}

static network *test_of(const sketch *page, const ir_expr *expr) {
    const usage *all = page->all;
    network *self = new_network(all, (network){NET_TEST, .condition = expr});
    wrap_text(all->memory, expr->op == IR_CONST ? "never" : formula_text(all, expr), TEST_COLUMNS,
              &self->lines);
    readouts_add_operands(page, &self->readouts, expr, GAUGE_BEFORE);
    self->width = readouts_width(&self->readouts) + 32;
    for (int i = 0; i < self->lines.count; i++)
        if (text_width(self->lines.items[i]) + 32 > self->width)
            self->width = text_width(self->lines.items[i]) + 32;
    self->height = ROW_HEIGHT + (self->lines.count + self->readouts.count - 1) * LINE_HEIGHT;
    return self;
}

// Negations are moved to the contacts.
static network *build(const sketch *page, const ir_expr *expr) {
    const usage *all = page->all;
    ir_program view = *all->program;
    view.memory = all->memory;
    bool negated = false;
    int signal = formula_contact(all, expr, &negated);
    if (signal != NONE)
        return new_network(all,
                           (network){NET_CONTACT, signal, negated, expr,
                                     .width = labels_width(all, signal), .height = ROW_HEIGHT});
    if (ir_is_const(expr, 1))
        return new_network(all, (network){NET_WIRE, .height = ROW_HEIGHT});
    negated = expr->op == IR_NOT;
    const ir_expr *inner = negated ? expr->arg[0] : expr;
    if (inner->op == IR_XOR && inner->size <= SMALL) {
        const ir_expr *a = inner->arg[0];
        const ir_expr *b = ir_not_if(&view, negated, inner->arg[1]);
        return build(page, ir_or(&view, ir_and(&view, a, ir_not(&view, b)),
                                 ir_and(&view, ir_not(&view, a), b)));
    }
    if (inner->op != IR_AND && inner->op != IR_OR)
        return test_of(page, expr);
    network *self =
        new_network(all, (network){(inner->op == IR_AND) != negated ? NET_SERIES : NET_PARALLEL,
                                   .condition = expr});
    for (int i = 0; i < 2; i++)
        join(all, self, build(page, ir_not_if(&view, negated, inner->arg[i])));
    return self;
}

// A long series is broken into rows.
const network *network_of(const sketch *page, const ir_expr *condition) {
    const usage *all = page->all;
    network *whole = build(page, condition);
    if (whole->kind != NET_SERIES || whole->width <= LONGEST_ROW)
        return whole;
    network *rows = new_network(all, (network){.kind = NET_ROWS});
    for (int i = 0; i < whole->parts.count;) {
        network *row = new_network(all, (network){.kind = NET_SERIES});
        do
            join(all, row, whole->parts.items[i++]);
        while (i < whole->parts.count && row->width + whole->parts.items[i]->width <= LONGEST_ROW);
        rows->exit = rows->height;
        join(all, rows, row);
    }
    rows->width += 2 * BRANCH_MARGIN;
    return rows;
}

static int draw_contact(const sketch *page, const network *self, int x, int wire, int power) {
    int middle = x + self->width / 2;
    int closed = gauge_of(page, GAUGE_BEFORE, self->condition);
    int onward = gauge_both(page, power, closed);
    draw_wire(page, power, "M%d %dH%d", x, wire, middle - 6);
    draw_fill(page, closed, "M%d %dh8v14h-8z", middle - 4, wire - 7);
    draw_wire(page, closed, self->negated ? "M%d %dv16m12 0v-16m-10 15l8-14" : "M%d %dv16m12 0v-16",
              middle - 6, wire - 8);
    draw_wire(page, onward, "M%d %dH%d", middle + 6, wire, x + self->width);
    draw_labels(page->out, page->all, self->signal, middle, wire);
    draw_bit(page, self->signal, GAUGE_BEFORE, middle + 10, wire + 10);
    return onward;
}

static int draw_test(const sketch *page, const network *self, int x, int wire, int power) {
    int middle = x + self->width / 2;
    int closed = gauge_of(page, GAUGE_BEFORE, self->condition);
    int onward = gauge_both(page, power, closed);
    draw_wire(page, power, "M%d %dh8", x, wire);
    draw_wire(page, onward, "M%d %dh8", x + self->width - 8, wire);
    draw_frame(page, closed, x + 8, wire - 11, self->width - 16,
               8 + (self->lines.count + self->readouts.count) * LINE_HEIGHT, 3);
    for (int i = 0; i < self->lines.count; i++)
        draw_text(page->out, "m", middle, wire + 4 + i * LINE_HEIGHT, self->lines.items[i]);
    readouts_draw(page, &self->readouts, middle, wire + 4 + self->lines.count * LINE_HEIGHT);
    return onward;
}

static int draw_parallel(const sketch *page, const network *self, int x, int y, int power) {
    int onward = gauge_both(page, power, gauge_of(page, GAUGE_BEFORE, self->condition));
    int drop = self->height - LAST(&self->parts)->height;
    for (int i = 0, top = y; i < self->parts.count; top += self->parts.items[i++]->height)
        network_draw(page, self->parts.items[i], x + BRANCH_MARGIN, top,
                     x + self->width - BRANCH_MARGIN, power);
    draw_wire(page, power, "M%d %dh%dv%d", x, y + WIRE_LEVEL, BRANCH_MARGIN, drop);
    draw_wire(page, onward, "M%d %dh-%dv%d", x + self->width, y + WIRE_LEVEL, BRANCH_MARGIN, drop);
    return onward;
}

static int draw_rows(const sketch *page, const network *self, int x, int y, int power) {
    int inner_right = x + self->width - BRANCH_MARGIN;
    for (int i = 0, top = y; i < self->parts.count; top += self->parts.items[i++]->height) {
        const network *part = self->parts.items[i];
        bool is_last = i + 1 == self->parts.count;
        power = network_draw(page, part, i ? x + 2 * BRANCH_MARGIN : x, top,
                             is_last ? x + self->width : inner_right, power);
        if (!is_last)
            draw_wire(page, power, "M%d %dV%dH%dv%d", inner_right, top + WIRE_LEVEL,
                      top + part->height - 1, x + 2 * BRANCH_MARGIN, WIRE_LEVEL + 1);
    }
    return power;
}

int network_draw(const sketch *page, const network *self, int x, int y, int right, int power) {
    if (self->kind == NET_CONTACT)
        power = draw_contact(page, self, x, y + WIRE_LEVEL, power);
    else if (self->kind == NET_TEST)
        power = draw_test(page, self, x, y + WIRE_LEVEL, power);
    else if (self->kind == NET_PARALLEL)
        power = draw_parallel(page, self, x, y, power);
    else if (self->kind == NET_ROWS)
        power = draw_rows(page, self, x, y, power);
    for (int i = 0, left = x; self->kind == NET_SERIES && i < self->parts.count;
         left += self->parts.items[i++]->width)
        power = network_draw(page, self->parts.items[i], left, y,
                             left + self->parts.items[i]->width, power);
    if (right > x + self->width)
        draw_wire(page, power, "M%d %dH%d", x + self->width, y + WIRE_LEVEL + self->exit, right);
    return power;
}
