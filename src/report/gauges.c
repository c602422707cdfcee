#include "report/gauges.h"

#include "base/escape.h"
#include "report/drawing.h"

enum { MOST_READOUTS = 6, VALUE_COLUMNS = 9 };

static int add_gauge(const sketch *page, gauge item) {
    if (!page->gauges)
        return NONE;
    item.rung = page->rung;
    item.read_at = page->statement;
    PUSH(page->all->memory, page->gauges, item);
    return page->gauges->count - 1;
}

int gauge_of(const sketch *page, gauge_kind kind, const ir_expr *value) {
    return add_gauge(page, (gauge){kind, .value = value});
}

int gauge_both(const sketch *page, int first, int second) {
    return add_gauge(page, (gauge){GAUGE_BOTH, .first = first, .second = second});
}

int gauge_but_not(const sketch *page, int first, int second) {
    return add_gauge(page, (gauge){GAUGE_BUT_NOT, .first = first, .second = second});
}

static void start_element(const sketch *page, const char *start, int lit_by) {
    fputs(start, page->out);
    if (lit_by != NONE)
        fprintf(page->out, " data-on=\"%d\"", lit_by);
}

static void draw_path(const sketch *page, const char *start, int lit_by, const char *path,
                      va_list arguments) PRINTF_LIKE(4, 0);

static void draw_path(const sketch *page, const char *start, int lit_by, const char *path,
                      va_list arguments) {
    start_element(page, start, lit_by);
    fputs(" d=\"", page->out);
    vfprintf(page->out, path, arguments);
    fputs("\"/>", page->out);
}

void draw_wire(const sketch *page, int lit_by, const char *path, ...) {
    va_list arguments;
    va_start(arguments, path);
    draw_path(page, "<path", lit_by, path, arguments);
    va_end(arguments);
}

void draw_fill(const sketch *page, int lit_by, const char *path, ...) {
    va_list arguments;
    va_start(arguments, path);
    if (lit_by != NONE)
        draw_path(page, "<path class=\"f\"", lit_by, path, arguments);
    va_end(arguments);
}

void draw_frame(const sketch *page, int lit_by, int x, int y, int width, int height, int radius) {
    start_element(page, "<rect", lit_by);
    fprintf(page->out, " x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"%d\"/>", x, y, width,
            height, radius);
}

static ir_program view_of(const sketch *page) {
    ir_program view = *page->all->program;
    view.memory = page->all->memory;
    return view;
}

void draw_bit(const sketch *page, int signal, gauge_kind when, int x, int y) {
    if (!page->gauges)
        return;
    ir_program view = view_of(page);
    fprintf(page->out, "<text class=\"v q\" x=\"%d\" y=\"%d\" data-value=\"%d\"/>", x, y,
            gauge_of(page, when, ir_load(&view, signal)));
}

static void add_readout(const sketch *page, readout_list *list, readout item) {
    for (int i = 0; i < list->count; i++)
        if (list->items[i].when == item.when && ir_same(list->items[i].value, item.value))
            return;
    if (page->gauges && list->count < MOST_READOUTS)
        PUSH(page->all->memory, list, item);
}

// A word is shown as its symbol has it, which may be in BCD.
static void add_load(const sketch *page, readout_list *list, const ir_expr *load, gauge_kind when) {
    const ir_symbol *symbol = page->all->symbols[load->subject];
    bool is_named = symbol && !load->arg[0] && symbol->value->type == load->type;
    if (ir_signal_at(page->all->program, load->subject)->role != IR_CONSTANT || load->arg[0])
        add_readout(
            page, list,
            (readout){arena_format(page->all->memory, "%s%.30s", when == GAUGE_AFTER ? "→ " : "",
                                   load->arg[0]
                                       ? arena_format(page->all->memory, "%s[…]",
                                                      formula_name(page->all, load->subject))
                                       : formula_text(page->all, load)),
                      is_named ? symbol->value : load, when});
}

void readouts_add_operands(const sketch *page, readout_list *list, const ir_expr *expr,
                           gauge_kind when) {
    if (!page->gauges || !expr || list->count == MOST_READOUTS)
        return;
    if (expr->op == IR_LOAD)
        add_load(page, list, expr, when);
    for (int i = 0; expr->op != IR_LOAD && i < 3; i++)
        readouts_add_operands(page, list, expr->arg[i], when);
}

void readouts_add_box(const sketch *page, readout_list *list, const ir_action *action) {
    const ir_box *box = action->box;
    ir_program view = view_of(page);
    const ir_signal *subject = box->signal == NONE ? NULL : ir_signal_at(&view, box->signal);
    if (action->drive)
        add_readout(page, list,
                    (readout){"ms left", ir_remaining(&view, action->drive->subject, MILLISECOND),
                              GAUGE_AFTER});
    else if (subject && subject->role == IR_COUNTER && subject->word)
        add_readout(page, list,
                    (readout){"count", usage_number(page->all, box->signal).value, GAUGE_AFTER});
    if (subject && subject->type == IR_BIT)
        add_readout(page, list, (readout){"contact", ir_load(&view, box->signal), GAUGE_AFTER});
    for (int i = 0; i < box->pins.count; i++)
        readouts_add_operands(page, list, box->pins.items[i].target, GAUGE_AFTER);
    for (int i = 0; i < box->pins.count; i++)
        if (!ir_is_wired(&box->pins.items[i]))
            readouts_add_operands(page, list, box->pins.items[i].value, GAUGE_BEFORE);
}

int readouts_width(const readout_list *list) {
    int width = 0;
    for (int i = 0; i < list->count; i++) {
        int own = text_width(list->items[i].label) + VALUE_COLUMNS * CHARACTER_WIDTH;
        width = own > width ? own : width;
    }
    return width;
}

void readouts_draw(const sketch *page, const readout_list *list, int middle, int y) {
    for (int i = 0; i < list->count; i++) {
        fprintf(page->out, "<text class=\"m v\" x=\"%d\" y=\"%d\">", middle, y + i * LINE_HEIGHT);
        write_xml_text(page->out, list->items[i].label);
        fprintf(page->out, ": <tspan data-value=\"%d\"/></text>",
                gauge_of(page, list->items[i].when, list->items[i].value));
    }
}
