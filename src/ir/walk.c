#include "ir/walk.h"

#include "ir/expr.h"

int ir_evaluated(ir_stmt *stmt, const ir_expr **slots[3]) {
    int count = 0;
    if (stmt->value)
        slots[count++] = &stmt->value;
    if (stmt->preset)
        slots[count++] = &stmt->preset;
    if (stmt->target && stmt->target->arg[0])
        slots[count++] = &stmt->target;
    return count;
}

int ir_assigned_signal(const ir_stmt *stmt) {
    return stmt->kind == IR_ASSIGN && ir_is_plain_load(stmt->target) ? stmt->target->subject : NONE;
}

void ir_mark_loads(const ir_expr *expr, bool *marks) {
    if (!expr)
        return;
    if (expr->op == IR_LOAD)
        marks[expr->subject] = true;
    for (int i = 0; i < 3; i++)
        ir_mark_loads(expr->arg[i], marks);
}

void ir_count_loads(const ir_expr *expr, int *counts, int change) {
    if (ir_is_plain_load(expr))
        counts[expr->subject] += change;
    for (int i = 0; i < 3 && expr->arg[i]; i++)
        ir_count_loads(expr->arg[i], counts, change);
}

static void count_in(const ir_body *body, int *loads, int *stores) {
    for (int i = 0; i < body->count; i++) {
        ir_stmt *stmt = body->items[i];
        const ir_expr **slots[3];
        for (int slot = ir_evaluated(stmt, slots); slot-- > 0;)
            ir_count_loads(*slots[slot], loads, 1);
        if (stmt->target)
            stores[stmt->target->subject]++;
        count_in(&stmt->body, loads, stores);
        count_in(&stmt->otherwise, loads, stores);
    }
}

void ir_count_accesses(const ir_program *program, int *loads, int *stores) {
    for (int i = 0; i < program->routines.count; i++)
        count_in(&program->routines.items[i]->body, loads, stores);
}

// Whether `expr` depends on one of the signals from `first` up to `end`, or on `timer`.
static bool depends_on(const ir_expr *expr, int first, int end, int timer) {
    if (expr->op == IR_LOAD && expr->subject < end && expr->subject + ir_reach(expr) > first)
        return true;
    if (expr->op == IR_RUNNING || expr->op == IR_REMAINING)
        return expr->subject == timer;
    for (int i = 0; i < 3 && expr->arg[i]; i++)
        if (depends_on(expr->arg[i], first, end, timer))
            return true;
    return false;
}

bool ir_disturbs(const ir_program *program, const ir_stmt *stmt, const ir_expr *expr) {
    if (stmt->target) {
        int first = stmt->target->subject;
        int extra = stmt->kind == IR_COPY ? (int)stmt->amount - 1 : 0;
        return depends_on(expr, first, first + ir_reach(stmt->target) + extra, NONE);
    }
    if (ir_changes_timer(stmt)) {
        int output = program->timers.items[stmt->subject].output;
        return depends_on(expr, output, output + 1, stmt->subject);
    }
    return expr->op != IR_CONST && (stmt->kind == IR_CALL || stmt->kind == IR_CLEAR);
}
