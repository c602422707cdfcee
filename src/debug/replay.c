#include "debug/replay.h"

static bool visit_statement(machine_tracer *base, const ir_stmt *stmt, int routine) {
    replay *self = (replay *)base;
    self->position += self->stmt != NULL;
    self->stmt = stmt;
    self->routine = routine;
    self->enters = stmt->sentence != NONE &&
                   (!self->entry || self->entry == stmt || self->entry->sentence != stmt->sentence);
    self->entry = self->enters ? stmt : self->entry;
    self->has_stopped =
        self->position >= self->limit || (self->visit && !self->visit(self->context, self));
    return !self->has_stopped;
}

replay *replay_create(arena *memory, const ir_program *program) {
    replay *self = NEW(memory, replay);
    self->base.visit = visit_statement;
    self->shadow = machine_create_traced(memory, program, &self->base);
    return self;
}

void replay_load(const replay *self, const moment *state) {
    force_list forces = state->forces;
    machine_copy(self->shadow, &state->controller);
    for (int i = 0; i < forces.count; i++)
        forces.items[i].is_pressed &= forces.items[i].role == IR_OUTPUT;
    forces_lift(&forces, self->shadow);
}

bool replay_run(replay *self, const scene *shown, replay_visitor visit, void *context) {
    *self = (replay){self->base, self->shadow, .limit = shown->position, .visit = visit,
                     .context = context};
    replay_load(self, shown->before);
    machine_scan(self->shadow, shown->time);
    return !self->has_stopped;
}

bool replay_has_code(const replay *self, int sentence) {
    return self->shadow->observed->sentences[sentence] & SENTENCE_COUNTS;
}

int replay_drawn_sentence(const replay *self) {
    const ir_program *program = self->shadow->program;
    int sentence = self->stmt->sentence;
    const ir_routine *drawn_for =
        sentence == NONE ? NULL : program->sentences.items[sentence].drawn_for;
    return !drawn_for || drawn_for == program->routines.items[self->routine] ? sentence : NONE;
}
