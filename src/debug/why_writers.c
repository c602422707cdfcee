// From an operand to the coils and boxes that write it, or would.
#include "base/chars.h"
#include "debug/inquiry.h"
#include "engine/access.h"
#include "report/formula.h"

enum { MOST_IDLE_WRITERS = 6, MOST_JUMPS = 4 };

// Leaves the replay just before the rung.
static reason *add_line(inquiry *self, reason *parent, const rung_action *item, const char *text) {
    replay_until(self, item->position);
    return add_reason(self, parent, (reason){.text = text, .at = item->action->at});
}

static reason *add_rung(inquiry *self, reason *parent, const rung_action *item, const char *text) {
    reason *line = add_line(self, parent, item, text);
    add_condition(self, line, item->rung->condition, true);
    return line;
}

// A line without a condition of its own owes its work to the jumps that did not lead past it.
static void add_open_way(inquiry *self, reason *line, const rung_action *item) {
    const rung_action *jump = NULL;
    for (int i = 0;
         i < MOST_JUMPS && item->rung->condition->op == IR_CONST &&
         (jump = survey_jump_past(&self->rungs, item->sentence, item->action->at, false, jump));
         i++)
        add_rung(self, line, jump, "this line does not jump past it");
}

static bool is_elsewhere(void *context, const replay *at) {
    return at->stmt != *(const ir_stmt **)context;
}

static void add_skipped(inquiry *self, reason *parent, const ir_sentence *sentence, span at,
                        int depth) {
    const ir_stmt *choice = sentence->within;
    const rung_action *jump = survey_jump_past(&self->rungs, sentence, at, true, NULL);
    const rung_action *call = survey_missed_call(&self->rungs, sentence);
    bool is_passed = self->shown->position == WHOLE_SCAN || jump;
    reason *line =
        add_reason(self, parent,
                   (reason){.text = is_passed ? "this line is skipped"
                                              : "this line has not run so far in this scan",
                            .at = at});
    if (depth == MOST_JUMPS || !is_passed)
        return;
    if (jump)
        add_rung(self, line, jump, "this line jumps past it");
    else if (call && call->position == NONE)
        add_skipped(self, line, call->sentence, call->action->at, depth + 1);
    else if (call)
        add_rung(self, line, call, "this line does not call its module");
    else if (choice && replay_run(self->tracer, self->shown, is_elsewhere, (void *)&choice))
        add_skipped(self, line, &self->program->sentences.items[choice->sentence], choice->at,
                    depth + 1);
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
    if (!wired && item->acts && item->own_position >= operand->position) {
        add_line(self, operand, item, "this line writes it, but only later in the scan");
        return;
    }
    if (!wired && !item->acts) {
        add_rung(self, operand, item, "this line would write it, but is blocked");
        return;
    }
    reason *line = add_line(self, operand, item, box_text(self, item->action));
    bool is_simple = wired == 1 && item->action->drive;
    if (!wired && item->rung->condition->op != IR_CONST)
        add_condition(self, add_reason(self, line, (reason){.text = "the line is enabled"}),
                      item->rung->condition, true);
    for (int i = 0; i < box->pins.count; i++) {
        const ir_pin *pin = &box->pins.items[i];
        if (!ir_is_wired(pin) || pin->value->op == IR_CONST)
            continue;
        const char *text = arena_format(
            self->memory, "its input%s%s is %s", pin->name ? " " : "", pin->name ? pin->name : "",
            machine_read(self->tracer->shadow, pin->value) ? "on" : "off");
        add_condition(self, is_simple ? line : add_reason(self, line, (reason){.text = text}),
                      pin->value, true);
    }
    replay_until(self, item->own_position);
    for (int i = 0; i < box->pins.count && !is_simple; i++)
        if (box->pins.items[i].value && !ir_is_wired(&box->pins.items[i]))
            add_operands(self, line, box->pins.items[i].value);
    add_open_way(self, line, item);
}

static bool mentions(const inquiry *self, const ir_expr *expr, int signal) {
    bool negated = false;
    if (formula_contact(self->all, expr, &negated) == signal)
        return true;
    return expr->size < 1000 && ((expr->arg[0] && mentions(self, expr->arg[0], signal)) ||
                                 (expr->arg[1] && mentions(self, expr->arg[1], signal)));
}

static bool has_acted(const rung_action *item) {
    return item->position != NONE && (item->action->kind == IR_COIL || item->acts);
}

// For a coil that enters another step of the operand's chain.
static const char *bearing_of_step(const inquiry *self, const reason *operand,
                                   const rung_action *item) {
    const char *step = formula_name(self->all, item->action->signal);
    if (!operand->value)
        return has_acted(item) ? arena_format(self->memory, "this line enters %s", step) : NULL;
    if (!mentions(self, item->rung->condition, operand->probe.signal))
        return NULL;
    return arena_format(self->memory,
                        has_acted(item) ? "this line goes on to %s"
                                        : "this line would go on to %s, but is blocked",
                        step);
}

// What a coil says about the operand, or NULL if it has no bearing.
static const char *bearing_of(const inquiry *self, const reason *operand, const rung_action *item) {
    static const char *const acting[] = {"this line switches it on", "this line sets it",
                                         "this line resets it", "this line enters the step"};
    static const char *const blocked[] = {"this line would switch it on, but is blocked",
                                          "this line would set it, but is blocked",
                                          "this line would reset it, but is blocked",
                                          "this line would enter the step, but is blocked"};
    ir_action_kind kind = item->action->kind;
    bool gives = kind == IR_COIL ? item->acts : kind != IR_RESET_COIL;
    if (operand->probe.value->type != IR_BIT)
        return "this line writes one of its bits";
    if (item->action->signal != operand->probe.signal)
        return bearing_of_step(self, operand, item);
    if (has_acted(item) && gives != operand->value)
        return item->own_position >= operand->position
                   ? "this line changes it, but only later in the scan"
                   : "this line gave it the other value, and something else has changed it since";
    if (kind == IR_COIL)
        return gives ? acting[kind] : blocked[kind];
    return has_acted(item) ? acting[kind] : gives != operand->value ? blocked[kind] : NULL;
}

// A box also names an operand that it only loads.
static bool only_reads(const inquiry *self, const rung_action *item) {
    int signal = item->action->box->signal;
    bool reads = false;
    for (int i = 0; signal != NONE && i < self->all->uses[signal].count; i++) {
        const ir_use *use = &self->program->uses.items[self->all->uses[signal].items[i]];
        if (use->at.file != item->action->at.file || use->at.start != item->action->at.start)
            continue;
        if (use->access != IR_READS)
            return false;
        reads = true;
    }
    return reads;
}

static const char *text_for(const inquiry *self, const reason *operand, const rung_action *item) {
    const ir_box *box = item->action->box;
    if (!box)
        return bearing_of(self, operand, item);
    return (strcmp(box->title, "halt") == 0 && !item->acts) || only_reads(self, item) ? NULL : "";
}

// Those that ran before the one that decides no longer count. A box with a state of its own, such
// as a counter, can have several lines.
bool add_writers(inquiry *self, reason *operand, const rung_actions *writers) {
    int idle = 0;
    bool has_box = false;
    bool decides = false;
    for (int i = 0; i < writers->count && !decides; i++) {
        const rung_action *item = &writers->items[i];
        const ir_action *action = item->action;
        const char *text = text_for(self, operand, item);
        decides = text && has_acted(item) &&
                  (action->box ? action->box->signal == NONE
                               : action->signal == operand->probe.signal &&
                                     operand->probe.value->type == IR_BIT);
        has_box |= item->position != NONE && (action->box || operand->probe.value->type != IR_BIT);
        if (!text || (!decides && idle++ >= MOST_IDLE_WRITERS))
            continue;
        if (item->position == NONE)
            add_skipped(self, operand, item->sentence, action->at, 0);
        else if (action->box)
            add_box(self, operand, item);
        else
            add_open_way(self, add_rung(self, operand, item, text), item);
    }
    if (idle > MOST_IDLE_WRITERS)
        add_reason(self, operand,
                   (reason){.text = arena_format(
                                self->memory, "%d more lines can write it; see its cross-reference",
                                idle - MOST_IDLE_WRITERS)});
    return decides || has_box;
}
