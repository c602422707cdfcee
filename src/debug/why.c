#include "debug/why.h"

#include "base/chars.h"
#include "base/process.h"
#include "debug/survey.h"
#include "engine/access.h"
#include "ir/expr.h"
#include "report/formula.h"

// Operands are followed breadth first, so these limits cut off what is furthest away.
enum { MOST_OPERANDS = 120, MOST_WRITERS = 5, MOST_BYPASSES = 4, SECONDS_ALLOWED = 1 };

typedef struct {
    arena *memory;
    const usage *all;
    const ir_program *program;
    replay *tracer;
    const scene *shown;
    rung_actions rungs;
    const ir_stmt **written_by; // by signal, in this scan
    VEC(reason *) operands;     // in the order in which they are followed
} inquiry;

static reason *add_reason(const inquiry *self, reason *parent, reason pattern) {
    reason *item = NEW(self->memory, reason);
    *item = pattern;
    item->parent = parent;
    if (parent)
        PUSH(self->memory, &parent->because, item);
    return item;
}

static void add_operand(inquiry *self, reason *parent, ir_probe probe, const machine *controller,
                        int64_t position) {
    for (int i = 0; parent && i < parent->because.count; i++)
        if (parent->because.items[i]->name &&
            ir_same(parent->because.items[i]->probe.value, probe.value))
            return;
    reason *item =
        add_reason(self, parent,
                   (reason){formula_name(self->all, probe.signal), probe,
                            machine_read(controller, probe.value), .position = position});
    PUSH(self->memory, &self->operands, item);
}

static void add_operands(inquiry *self, reason *parent, const ir_expr *expr) {
    const replay *at = self->tracer;
    bool negated = false;
    int contact = formula_contact(self->all, expr, &negated);
    if (parent->because.count >= MOST_OPERANDS)
        return;
    if (contact != NONE || (expr->op == IR_LOAD && !expr->arg[0])) {
        ir_use use = {contact != NONE ? contact : expr->subject, contact != NONE ? 1 : expr->cells};
        add_operand(self, parent, usage_probe(self->all, &use), at->shadow, at->position);
        return;
    }
    for (int i = 0; i < 3 && expr->arg[i]; i++)
        add_operands(self, parent, expr->arg[i]);
}

// Whether `expr` can change only after an operand that is being explained has. So is a holding
// contact no way to switch its own coil on.
static bool waits_for_itself(const inquiry *self, const reason *parent, const ir_expr *expr) {
    const machine *controller = self->tracer->shadow;
    bool negated = false;
    while (expr->op == IR_NOT)
        expr = expr->arg[0];
    int contact = formula_contact(self->all, expr, &negated);
    for (const reason *above = parent; above && contact != NONE; above = above->parent)
        if (above->name && above->probe.signal == contact)
            return (machine_read(controller, expr) != negated) == above->value;
    if (expr->op != IR_AND && expr->op != IR_OR)
        return false;
    int64_t value = machine_read(controller, expr);
    int waiting = 0;
    for (int i = 0; i < 2; i++)
        waiting += machine_read(controller, expr->arg[i]) == value &&
                   waits_for_itself(self, parent, expr->arg[i]);
    return waiting > (value == (expr->op == IR_AND));
}

// Adds what gives `expr` its value in the replay. Of a series that is open, these are the open
// contacts, and all must close; of one that is closed, any may open. Branches are the reverse.
static void add_condition(inquiry *self, reason *parent, const ir_expr *expr, bool is_whole) {
    const machine *controller = self->tracer->shadow;
    bool negated = false;
    while (expr->op == IR_NOT)
        expr = expr->arg[0];
    int64_t value = machine_read(controller, expr);
    if (formula_contact(self->all, expr, &negated) != NONE) {
        add_operands(self, parent, expr);
    } else if (expr->op == IR_AND || expr->op == IR_OR) {
        bool any_will_do = value == (expr->op == IR_AND);
        bool counts[2];
        for (int i = 0; i < 2; i++)
            counts[i] = any_will_do ? !waits_for_itself(self, parent, expr->arg[i])
                                    : machine_read(controller, expr->arg[i]) == value;
        if (counts[0] != counts[1]) {
            add_condition(self, parent, expr->arg[counts[1]], is_whole);
            return;
        }
        reason_needs needs = any_will_do ? NEEDS_ANY : NEEDS_ALL;
        if (is_whole)
            parent->needs = needs;
        else if (parent->needs != needs)
            parent = add_reason(self, parent, (reason){.needs = needs});
        for (int i = 0; i < 2; i++)
            add_condition(self, parent, expr->arg[i], false);
    } else if (expr->op != IR_CONST) {
        const char *text = arena_format(self->memory, "%s is %s", formula_text(self->all, expr),
                                        value ? "true" : "false");
        add_operands(self, add_reason(self, parent, (reason){.text = text}), expr);
    }
}

// Leaves the replay just before the rung.
static reason *add_line(inquiry *self, reason *parent, const rung_action *item, const char *text) {
    scene until = *self->shown;
    until.position = item->position;
    replay_run(self->tracer, &until, NULL, NULL);
    return add_reason(self, parent, (reason){.text = text, .at = item->sentence->at});
}

static void add_rung(inquiry *self, reason *parent, const rung_action *item, const char *text) {
    add_condition(self, add_line(self, parent, item, text), item->rung->condition, true);
}

static bool is_elsewhere(void *context, const replay *at) {
    return at->stmt != *(const ir_stmt **)context;
}

static void add_skipped(inquiry *self, reason *parent, const ir_sentence *sentence, int depth) {
    const ir_stmt *choice = sentence->within;
    const rung_action *cause = survey_bypass(&self->rungs, sentence);
    bool is_passed = self->shown->position == WHOLE_SCAN || cause;
    reason *line =
        add_reason(self, parent,
                   (reason){.text = is_passed ? "this line is skipped"
                                              : "this line has not run so far in this scan",
                            .at = sentence->at});
    if (depth == MOST_BYPASSES || !is_passed)
        return;
    if (cause && cause->position == NONE)
        add_skipped(self, line, cause->sentence, depth + 1);
    else if (cause)
        add_rung(self, line, cause,
                 cause->action->box && !cause->action->leads_to.file
                     ? "this line does not call its module"
                     : "this line jumps past it");
    else if (choice && replay_run(self->tracer, self->shown, is_elsewhere, (void *)&choice))
        add_skipped(self, line, &self->program->sentences.items[choice->sentence], depth + 1);
    else if (choice)
        add_condition(
            self,
            add_reason(self, line,
                       (reason){.text = "this line decides against it", .at = choice->at}),
            choice->value, true);
}

static const char *box_text(const inquiry *self, const ir_action *action) {
    const machine *controller = &self->shown->now->controller;
    const char *title = action->box->title;
    micros left = action->drive ? timer_remaining(machine_timer(controller, action->drive->subject),
                                                  controller->now, 1)
                                : 0;
    if (left)
        return arena_format(self->memory, "the timer (%s) in this line has %s left", title,
                            duration_text(left).text);
    return is_among(" move compute ", title)
               ? "this line writes it"
               : arena_format(self->memory, "it comes from the box `%s` in this line", title);
}

// What a box makes of several inputs is its own affair, so each is only listed.
static void add_box(inquiry *self, reason *operand, const rung_action *item) {
    const ir_box *box = item->action->box;
    int wired = 0;
    for (int i = 0; i < box->pins.count; i++)
        wired += ir_is_wired(&box->pins.items[i]);
    if (strcmp(box->title, "halt") == 0 && !item->acts)
        return;
    if (!wired && !item->acts) {
        add_rung(self, operand, item, "this line would write it, but is blocked");
        return;
    }
    reason *line = add_line(self, operand, item, box_text(self, item->action));
    bool is_simple = wired == 1 && item->action->drive;
    for (int i = 0; i < box->pins.count; i++) {
        const ir_pin *pin = &box->pins.items[i];
        if (pin->value && !ir_is_wired(pin) && !is_simple)
            add_operands(self, line, pin->value);
        if (!ir_is_wired(pin) || pin->value->op == IR_CONST)
            continue;
        const char *text = arena_format(
            self->memory, "its input%s%s is %s", pin->name ? " " : "", pin->name ? pin->name : "",
            machine_read(self->tracer->shadow, pin->value) ? "on" : "off");
        add_condition(self, is_simple ? line : add_reason(self, line, (reason){.text = text}),
                      pin->value, true);
    }
}

static bool mentions(const inquiry *self, const ir_expr *expr, int signal) {
    bool negated = false;
    if (formula_contact(self->all, expr, &negated) == signal)
        return true;
    return expr->size < 1000 && ((expr->arg[0] && mentions(self, expr->arg[0], signal)) ||
                                 (expr->arg[1] && mentions(self, expr->arg[1], signal)));
}

// What a coil says about the operand, or NULL if it has no bearing. `decides` tells whether the
// coils that ran before it no longer count.
static const char *bearing_of(const inquiry *self, const reason *operand, const rung_action *item,
                              bool *decides) {
    const ir_action *action = item->action;
    bool is_own = action->signal == operand->probe.signal;
    bool gives = action->kind == IR_COIL ? item->acts : action->kind != IR_RESET_COIL && is_own;
    *decides = item->position != NONE && (action->kind == IR_COIL || item->acts);
    if (operand->probe.value->type != IR_BIT)
        return "this line writes one of its bits";
    if (!is_own &&
        !(operand->value && mentions(self, item->rung->condition, operand->probe.signal)))
        return NULL;
    if (gives != operand->value && *decides)
        return item->position >= operand->position
                   ? "this line changes it, but only later in the scan"
                   : "this line gave it the other value; it was written since";
    if (action->kind == IR_COIL)
        return gives ? "this line switches it on" : "this line would switch it on, but is blocked";
    if (gives == operand->value)
        return !*decides ? NULL : gives ? "this line sets it" : "this line resets it";
    return action->kind != IR_STEP_COIL ? (gives ? "this line would set it, but is blocked"
                                                 : "this line would reset it, but is blocked")
           : is_own                     ? "this line would enter the step, but is blocked"
                    : arena_format(self->memory, "this line would go on to %s, but is blocked",
                                   formula_name(self->all, action->signal));
}

static void add_writers(inquiry *self, reason *operand, const rung_actions *writers) {
    bool decides = false;
    for (int i = 0; i < writers->count && !decides && operand->because.count < MOST_WRITERS; i++) {
        const rung_action *item = &writers->items[i];
        const char *text = item->action->box ? "" : bearing_of(self, operand, item, &decides);
        decides &= text != NULL;
        if (text && item->position == NONE)
            add_skipped(self, operand, item->sentence, 0);
        else if (item->action->box)
            add_box(self, operand, item);
        else if (text)
            add_rung(self, operand, item, text);
        if (item->action->box)
            decides = item->position != NONE && item->acts && item->action->box->signal == NONE;
    }
}

// Returns NULL, or what ends the trail at this operand.
static const char *dead_end(const inquiry *self, int index) {
    const reason *operand = self->operands.items[index];
    const ir_signal *signal = ir_signal_at(self->program, operand->probe.signal);
    int forced = forces_find(&self->shown->now->forces, operand->probe.value);
    if (forced != NONE && (index == 0 || signal->role != IR_OUTPUT))
        return "it is forced";
    if (index == 0 && signal->role == IR_OUTPUT && self->shown->now->controller.stop.code)
        return "the controller has stopped, with all outputs off";
    if (signal->role == IR_INPUT && !signal->is_written)
        return "an input";
    for (const reason *above = operand->parent; above; above = above->parent)
        if (above->name && ir_same(above->probe.value, operand->probe.value))
            return "it depends on itself";
    for (int i = 0; i < index; i++)
        if (ir_same(self->operands.items[i]->probe.value, operand->probe.value) &&
            self->operands.items[i]->value == operand->value &&
            self->operands.items[i]->because.count > 0)
            return "explained elsewhere in this list";
    return NULL;
}

static const char *without_writer(const inquiry *self, const ir_signal *signal, int index) {
    for (int i = 0; i < self->program->clocks.count; i++)
        if (self->program->clocks.items[i].signal == index)
            return "a clock of the controller";
    return signal->role == IR_CONSTANT ? "a constant"
           : signal->is_external       ? "it is written from outside"
           : signal->role >= IR_SYSTEM || self->written_by[index]
               ? "the controller itself writes it"
           : signal->is_written ? "nothing has written it in this scan"
                                : "no line of the program writes it";
}

static void follow(inquiry *self, reason *operand) {
    int index = operand->probe.signal;
    const ir_signal *signal = ir_signal_at(self->program, index);
    const ir_expr *load = operand->probe.value->op == IR_FROM_BCD ? operand->probe.value->arg[0]
                                                                  : operand->probe.value;
    rung_actions writers = survey_writers(
        self->memory, self->program, &self->rungs, index,
        load->op == IR_LOAD && load->subject == index ? load->cells : 1, operand->position);
    const ir_stmt *by = self->written_by[index];
    bool is_drawn = !by || by->sentence == NONE;
    for (int i = 0; !is_drawn && i < writers.count; i++)
        is_drawn = writers.items[i].sentence == &self->program->sentences.items[by->sentence];
    if (!is_drawn) { // a module that is drawn for another call, or a box that writes it on the side
        add_reason(self, operand, (reason){.text = "this line writes it", .at = by->at});
        return;
    }
    add_writers(self, operand, &writers);
    if (signal->role == IR_STEP && !operand->value) {
        const ir_expr *chain = signal->derived->arg[0];
        int step = (int)machine_read(&self->shown->now->controller, chain);
        operand->text = arena_format(
            self->memory, "the chain is in %s",
            formula_name(self->all,
                         ir_signal_at(self->program, chain->subject)->first_step + step));
    } else if (operand->because.count == 0) {
        operand->text = writers.count ? "it keeps its state, and no line would change that"
                                      : without_writer(self, signal, index);
    }
}

const reason *why(const usage *all, replay *tracer, const scene *shown, ir_probe probe) {
    double deadline = wall_clock() + SECONDS_ALLOWED;
    inquiry self = {all->memory,
                    all,
                    all->program,
                    tracer,
                    shown,
                    survey_scan(all->memory, tracer, shown),
                    .written_by =
                        NEW_ARRAY(all->memory, const ir_stmt *, all->program->signals.count)};
    for (int i = 0; i < all->program->signals.count; i++)
        self.written_by[i] = tracer->shadow->observed->writes[i].by;
    add_operand(&self, NULL, probe, &shown->now->controller, WHOLE_SCAN);
    for (int i = 0; i < self.operands.count; i++) {
        reason *operand = self.operands.items[i];
        operand->is_input = ir_signal_at(all->program, operand->probe.signal)->role == IR_INPUT;
        if ((operand->text = dead_end(&self, i)))
            continue;
        if (i >= MOST_OPERANDS || (i > 0 && wall_clock() > deadline))
            operand->text = "not followed further; ask about it";
        else
            follow(&self, operand);
    }
    return self.operands.items[0];
}
