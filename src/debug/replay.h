// Runs a scan again, statement by statement, on a machine of its own. That shows what each sentence
// saw, which the state after the scan does not: a later sentence may have changed it.
#ifndef DEBUG_REPLAY_H
#define DEBUG_REPLAY_H

#include "debug/moment.h"

typedef struct replay replay;

// Is called before each statement. It returns false to stop there.
typedef bool (*replay_visitor)(void *context, const replay *at);

struct replay {
    machine_tracer base;
    machine *shadow;
    const ir_stmt *stmt; // the next to run
    int routine;
    int64_t position; // statements before it
    bool enters;      // it starts a sentence, or takes one up again

    // The rest is replay.c's own.
    const ir_stmt *entry;
    int64_t limit;
    bool has_stopped;
    replay_visitor visit;
    void *context;
};

replay *replay_create(arena *memory, const ir_program *program);

// Gives the shadow that state, as the program sees it: without the forces on its outputs.
void replay_load(const replay *self, const moment *state);

// Runs the scan of `shown` up to its position. `visit` may be NULL. Returns whether the scan came
// to its end.
bool replay_run(replay *self, const scene *shown, replay_visitor visit, void *context);

// A sentence that only jumps, or does nothing, may have no statement, so it is never seen to run.
bool replay_has_code(const replay *self, int sentence);

// The sentence of the next statement, if it has one and its ladder is drawn for this call; else
// NONE.
int replay_drawn_sentence(const replay *self);

#endif
