// From a condition to the operands that decide it.
#include "debug/inquiry.h"
#include "engine/access.h"
#include "ir/expr.h"
#include "report/formula.h"

reason *add_reason(const inquiry *self, reason *parent, reason pattern) {
    reason *item = NEW(self->memory, reason);
    *item = pattern;
    item->parent = parent;
    if (parent)
        PUSH(self->memory, &parent->because, item);
    return item;
}

static const char *name_of(const inquiry *self, ir_probe probe) {
    const ir_symbol *symbol = self->all->symbols[probe.signal];
    bool is_wider = ir_types[probe.value->type].bits == 16 &&
                    ir_types[ir_signal_at(self->program, probe.signal)->type].bits < 16;
    return is_wider && !(symbol && ir_same(symbol->value, probe.value))
               ? ir_probe_name(self->program, self->memory, probe)
               : formula_name(self->all, probe.signal);
}

void add_operand(inquiry *self, reason *parent, ir_probe probe, const machine *controller,
                 int64_t position) {
    for (int i = 0; parent && i < parent->because.count; i++)
        if (parent->because.items[i]->name &&
            ir_same(parent->because.items[i]->probe.value, probe.value))
            return;
    reason *item =
        add_reason(self, parent,
                   (reason){name_of(self, probe), probe, machine_read(controller, probe.value),
                            .position = position});
    PUSH(self->memory, &self->operands, item);
}

void add_operands(inquiry *self, reason *parent, const ir_expr *expr) {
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

// Of a series that is open, these are the open contacts, and all must close; of one that is closed,
// any may open. Branches are the reverse.
void add_condition(inquiry *self, reason *parent, const ir_expr *expr, bool is_whole) {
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
