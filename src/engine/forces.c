#include "engine/forces.h"

#include "engine/access.h"
#include "ir/expr.h"

ir_role probe_role(const ir_program *program, const ir_expr *probe) {
    if (probe->op == IR_LOAD)
        return ir_signal_at(program, probe->subject)->role;
    return probe->arg[0] ? probe_role(program, probe->arg[0]) : IR_HIDDEN;
}

int forces_find(const force_list *self, const ir_expr *probe) {
    for (int i = 0; i < self->count; i++)
        if (ir_same(self->items[i].probe, probe))
            return i;
    return NONE;
}

static bool overlap(const ir_expr *one, const ir_expr *other) {
    if (one->op == IR_LOAD && other->op == IR_LOAD)
        return one->subject < other->subject + other->cells &&
               other->subject < one->subject + one->cells;
    const ir_expr *whole = one->op == IR_LOAD ? other : one;
    for (int i = 0; i < 3 && whole->arg[i]; i++)
        if (overlap(whole->arg[i], whole == one ? other : one))
            return true;
    return false;
}

int forces_overlapping(const force_list *self, const ir_expr *probe) {
    for (int i = 0; i < self->count; i++)
        if (overlap(self->items[i].probe, probe))
            return i;
    return NONE;
}

void forces_lift(force_list *self, machine *controller) {
    for (int i = 0; i < self->count; i++) {
        force *item = &self->items[i];
        if (item->is_pressed && item->role <= IR_OUTPUT)
            machine_write(controller, item->probe, item->beneath);
        item->is_pressed = false;
    }
}

void forces_add(force_list *self, const ir_program *program, const ir_expr *probe, const char *name,
                int64_t value) {
    for (int index; (index = forces_overlapping(self, probe)) != NONE;)
        forces_remove(self, index);
    if (self->count == FORCE_LIMIT)
        return;
    force *item = &self->items[self->count++];
    *item = (force){probe, value, .role = probe_role(program, probe)};
    memcpy(item->name, name, strnlen(name, sizeof item->name - 1));
}

void forces_remove(force_list *self, int index) {
    if (index != NONE)
        memmove(self->items + index, self->items + index + 1,
                (size_t)(--self->count - index) * sizeof(force));
}

static void press(force *item, machine *controller) {
    if (item->role == IR_OUTPUT && controller->stop.code)
        return;
    if (!item->is_pressed)
        item->beneath = machine_read(controller, item->probe);
    item->is_pressed = true;
    machine_write(controller, item->probe, item->value);
}

void forces_press(force_list *self, machine *controller, bool with_outputs) {
    for (int i = 0; i < self->count; i++)
        if (with_outputs || self->items[i].role != IR_OUTPUT)
            press(&self->items[i], controller);
}

void forces_press_outputs(force_list *self, machine *controller) {
    for (force *item = self->items; item < self->items + self->count; item++) {
        if (item->role != IR_OUTPUT)
            continue;
        item->is_pressed = false;
        press(item, controller);
    }
}
