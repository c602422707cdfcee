// What the parts of `why` share.
#ifndef DEBUG_INQUIRY_H
#define DEBUG_INQUIRY_H

#include "debug/survey.h"
#include "debug/why.h"

// Operands are followed breadth first, so this cuts off what is furthest away.
enum { MOST_OPERANDS = 120 };

typedef struct {
    arena *memory;
    const usage *all;
    const ir_program *program;
    replay *tracer;
    const scene *shown;
    rung_actions rungs;
    VEC(reason *) operands; // in the order in which they are followed
} inquiry;

// Leaves the replay just before the statement at that position.
static inline void replay_until(const inquiry *self, int64_t position) {
    scene until = *self->shown;
    until.position = position < until.position ? position : until.position;
    replay_run(self->tracer, &until, NULL, NULL);
}

// why_conditions.c

reason *add_reason(const inquiry *self, reason *parent, reason pattern);
void add_operand(inquiry *self, reason *parent, ir_probe probe, const machine *controller,
                 int64_t position);

// These read the values where the replay stands: of all operands, or of those that decide a bit.
// With `is_whole`, the condition is all that `parent` gets.
void add_operands(inquiry *self, reason *parent, const ir_expr *expr);
void add_condition(inquiry *self, reason *parent, const ir_expr *expr, bool is_whole);

// why_writers.c. Returns whether one of them has given the operand its value.
bool add_writers(inquiry *self, reason *operand, const rung_actions *writers);

#endif
