// The rungs of a sentence: a network on the left, and its coils and boxes on the right.
#include "report/drawing.h"

enum { RAIL = 2, LEAST_WIDTH = 500, LEAST_ACTION_WIDTH = 130, BOX_COLUMNS = 40, STUB = 10 };

typedef struct {
    const ir_action *action;
    const char *heading;   // of a box, or the target of a jump
    string_vec lines;      // of a box
    readout_list readouts; // likewise
    int width, height;
} placed_action;

typedef struct {
    const network *condition;
    VEC(const network *) inputs; // that, and those of a box's further pins
    string_vec pin_names;
    VEC(placed_action) actions;
    int network_width, action_width, height;
} placed_rung;

static int larger(int a, int b) {
    return a > b ? a : b;
}

static const char *pin_text(const usage *all, const ir_pin *pin) {
    if (pin->value && pin->target)
        return arena_format(all->memory, "%s := %s", formula_text(all, pin->target),
                            formula_text(all, pin->value));
    return arena_format(all->memory, "%s%s%s", pin->name ? pin->name : "",
                        pin->target ? " → "
                        : pin->name ? ": "
                                    : "",
                        formula_text(all, pin->target ? pin->target : pin->value));
}

static void place_box(const sketch *page, const ir_box *box, placed_rung *rung,
                      placed_action *self) {
    const usage *all = page->all;
    self->heading = box->title;
    if (box->signal != NONE) {
        const char *name = ir_signal_at(all->program, box->signal)->name;
        const char *symbol = usage_symbol(all, box->signal);
        wrap_text(all->memory, symbol ? arena_format(all->memory, "%s %s", name, symbol) : name,
                  BOX_COLUMNS, &self->lines);
    }
    int pin_width = 0;
    int wired = 0;
    for (int i = 0; i < box->pins.count; i++) {
        const ir_pin *pin = &box->pins.items[i];
        if (!ir_is_wired(pin)) {
            wrap_text(all->memory, pin_text(all, pin), BOX_COLUMNS, &self->lines);
            continue;
        }
        if (wired++ > 0)
            PUSH(all->memory, &rung->inputs, network_of(page, pin->value));
        PUSH(all->memory, &rung->pin_names, pin->name ? pin->name : "");
        pin_width = larger(pin_width, text_width(LAST(&rung->pin_names)) + 8);
    }
    if (wired < 2)
        rung->pin_names.count = pin_width = 0;
    if (box->note)
        wrap_text(all->memory, box->note, BOX_COLUMNS, &self->lines);
    readouts_add_box(page, &self->readouts, self->action);
    self->width = larger(text_width(box->title), readouts_width(&self->readouts));
    for (int i = 0; i < self->lines.count; i++)
        self->width = larger(self->width, text_width(self->lines.items[i]));
    self->width += 2 * pin_width + 16 + 2 * STUB;
    self->height = WIRE_LEVEL + 18 + (self->lines.count + self->readouts.count) * LINE_HEIGHT;
}

static placed_rung place(const sketch *page, const ir_rung *rung) {
    const usage *all = page->all;
    placed_rung self = {.action_width = LEAST_ACTION_WIDTH};
    self.condition = network_of(page, rung->condition);
    PUSH(all->memory, &self.inputs, self.condition);
    int actions_height = self.condition->exit;
    for (int i = 0; i < rung->actions.count; i++) {
        const ir_action *action = &rung->actions.items[i];
        placed_action item = {action, .height = ROW_HEIGHT};
        if (action->kind == IR_BOX) {
            place_box(page, action->box, &self, &item);
        } else if (action->kind == IR_JUMP_COIL) {
            item.heading =
                arena_format(all->memory, "%s%s", action->negated ? "if not: " : "",
                             action->leads_to.file ? arena_format(all->memory, "to line %d",
                                                                  span_line(action->leads_to))
                                                   : "end of scan");
            item.width = text_width(item.heading) + 14;
        } else {
            item.width = labels_width(all, action->signal);
        }
        self.action_width = larger(self.action_width, item.width);
        actions_height += item.height;
        PUSH(all->memory, &self.actions, item);
    }
    for (int i = 0; i < self.inputs.count; i++) {
        self.network_width = larger(self.network_width, self.inputs.items[i]->width);
        self.height += self.inputs.items[i]->height;
    }
    self.height = larger(self.height, actions_height);
    return self;
}

// `power` reaches it, and it acts on `effect`, which may be the opposite.
static void draw_coil(const sketch *page, const placed_action *self, int x, int wire, int width,
                      int power, int effect) {
    static const char *const marks[] = {"", "S", "R", "▸", "»"};
    const ir_action *action = self->action;
    int middle = x + width / 2;
    draw_wire(page, power, "M%d %dH%d", x, wire, middle - 10);
    draw_fill(page, effect, "M%d %dq-8 8 0 16h12q8-8 0-16z", middle - 6, wire - 8);
    draw_wire(page, effect,
              action->negated && action->kind == IR_COIL
                  ? "M%d %dq-8 8 0 16m12 0q8-8 0-16m-10 15l8-14"
                  : "M%d %dq-8 8 0 16m12 0q8-8 0-16",
              middle - 6, wire - 8);
    draw_wire(page, NONE, "M%d %dH%d", middle + 10, wire, x + width);
    if (action->kind != IR_COIL)
        draw_text(page->out, "m b", middle, wire + 4, marks[action->kind]);
    if (action->kind == IR_JUMP_COIL) {
        draw_text(page->out, "m", middle, wire - 12, self->heading);
        return;
    }
    draw_labels(page->out, page->all, action->signal, middle, wire);
    draw_bit(page, action->signal, GAUGE_AFTER, middle + 13, wire + 10);
}

static void draw_box(const sketch *page, const placed_action *self, int x, int wire, int width,
                     int height) {
    int middle = x + width / 2;
    draw_frame(page, NONE, x + STUB, wire - 12, width - 2 * STUB, height - WIRE_LEVEL + 4, 0);
    draw_text(page->out, "m b", middle, wire + 4, self->heading);
    draw_link(page->out, page->all, self->action->box->signal);
    for (int i = 0; i < self->lines.count; i++)
        draw_text(page->out, "m", middle, wire + 4 + (i + 1) * LINE_HEIGHT, self->lines.items[i]);
    draw_link_end(page->out, page->all, self->action->box->signal);
    readouts_draw(page, &self->readouts, middle, wire + 4 + (self->lines.count + 1) * LINE_HEIGHT);
}

static void draw_actions(sketch own, const placed_rung *self, int node, int first_wire, int power,
                         int opposite) {
    const sketch *page = &own;
    for (int i = 0, wire = first_wire; i < self->actions.count;
         wire += self->actions.items[i++].height) {
        const placed_action *item = &self->actions.items[i];
        own.statement = item->action->starts_at;
        if (item->action->kind == IR_BOX) {
            draw_wire(page, power, "M%d %dh%d", node, wire, STUB);
            draw_box(page, item, node, wire, self->action_width,
                     self->inputs.count > 1 ? self->height - self->condition->exit : item->height);
        } else {
            draw_coil(page, item, node, wire, self->action_width, power,
                      item->action->negated ? opposite : power);
        }
        if (item->action->negated && item->action->kind != IR_COIL &&
            item->action->kind != IR_JUMP_COIL)
            fprintf(page->out, "<circle cx=\"%d\" cy=\"%d\" r=\"4\"/>", node + STUB - 4, wire);
        if (i > 0 && i + 1 == self->actions.count)
            draw_wire(page, power, "M%d %dV%d", node, first_wire, wire);
    }
}

static void draw_rung(const sketch *page, const placed_rung *self, int top, int right) {
    int node = right - self->action_width;
    int rail = gauge_of(page, GAUGE_RAIL, NULL);
    int power = network_draw(page, self->condition, RAIL, top, node, rail);
    draw_actions(*page, self, node, top + WIRE_LEVEL + self->condition->exit, power,
                 gauge_but_not(page, rail, power));
    for (int i = 0, y = top; i < self->inputs.count; y += self->inputs.items[i++]->height) {
        if (i > 0)
            network_draw(page, self->inputs.items[i], RAIL, y, node + STUB, rail);
        if (i < self->pin_names.count)
            draw_text(page->out, "q", node + STUB + 4,
                      y + WIRE_LEVEL + self->inputs.items[i]->exit + 4, self->pin_names.items[i]);
    }
}

static const placed_rung *place_all(const sketch *page, const ir_sentence *sentence, int *width,
                                    int *height) {
    placed_rung *rungs = NEW_ARRAY(page->all->memory, placed_rung, sentence->rungs.count);
    *width = LEAST_WIDTH + RAIL;
    *height = 0;
    for (int i = 0; i < sentence->rungs.count; i++) {
        rungs[i] = place(page, &sentence->rungs.items[i]);
        *width = larger(*width, 2 * RAIL + rungs[i].network_width + STUB + rungs[i].action_width);
        *height += rungs[i].height;
    }
    return rungs;
}

void ladder_measure(sketch page, const ir_sentence *sentence, int *width, int *height) {
    place_all(&page, sentence, width, height);
}

void ladder_draw(sketch page, const ir_sentence *sentence) {
    int width = 0;
    int height = 0;
    const placed_rung *rungs = place_all(&page, sentence, &width, &height);
    if (height == 0)
        return;
    draw_start(page.out, width, height, "ladder diagram");
    fprintf(page.out, "<path class=\"r\" d=\"M%d 0v%dM%d 0v%d\"/>", RAIL - 1, height, width - RAIL,
            height);
    for (int top = 0; page.rung < sentence->rungs.count; top += rungs[page.rung++].height) {
        page.statement = sentence->rungs.items[page.rung].starts_at;
        draw_rung(&page, &rungs[page.rung], top, width - RAIL);
    }
    fputs("</svg>", page.out);
}
