#include "ir/compare.h"

#include "ir/expr.h"

static bool same_or_none(const ir_expr *one, const ir_expr *other) {
    return one && other ? ir_same(one, other) : one == other;
}

static bool same_body(const ir_body *one, const ir_body *other) {
    bool same = one->count == other->count;
    for (int i = 0; same && i < one->count; i++) {
        const ir_stmt *a = one->items[i];
        const ir_stmt *b = other->items[i];
        same = a->kind == b->kind && a->subject == b->subject && a->amount == b->amount &&
               a->timer_kind == b->timer_kind && same_or_none(a->target, b->target) &&
               same_or_none(a->value, b->value) && same_or_none(a->preset, b->preset) &&
               same_body(&a->body, &b->body) && same_body(&a->otherwise, &b->otherwise);
    }
    return same;
}

static bool same_memory(const ir_program *one, const ir_program *other) {
    bool same =
        one->signals.count == other->signals.count && one->timers.count == other->timers.count;
    for (int i = 0; same && i < one->signals.count; i++) {
        const ir_signal *a = ir_signal_at(one, i);
        const ir_signal *b = ir_signal_at(other, i);
        same = a->type == b->type && a->role == b->role && a->retentive == b->retentive &&
               a->initial == b->initial && a->offset == b->offset;
    }
    for (int i = 0; same && i < one->timers.count; i++) {
        const ir_timer *a = &one->timers.items[i];
        const ir_timer *b = &other->timers.items[i];
        same = a->output == b->output && a->free_running == b->free_running &&
               a->live_preset == b->live_preset && a->retentive == b->retentive;
    }
    return same;
}

bool ir_same_logic(const ir_program *one, const ir_program *other) {
    bool same = one->cycle == other->cycle && one->scan_budget == other->scan_budget &&
                one->routine_budget == other->routine_budget &&
                one->clocks.count == other->clocks.count &&
                one->routines.count == other->routines.count && same_memory(one, other);
    for (int i = 0; same && i < one->clocks.count; i++) {
        const ir_clock *a = &one->clocks.items[i];
        const ir_clock *b = &other->clocks.items[i];
        same = a->signal == b->signal && a->kind == b->kind && a->period == b->period;
    }
    for (int i = 0; same && i < one->routines.count; i++)
        same = same_body(&one->routines.items[i]->body, &other->routines.items[i]->body);
    return same;
}
