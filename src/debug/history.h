// The recent past of a run. Each frame holds what one scan or one action changed, as an exclusive
// or, so the past is reached by going back from the present. The oldest frames give way.
#ifndef DEBUG_HISTORY_H
#define DEBUG_HISTORY_H

#include "debug/moment.h"

typedef struct history history;

// A frame takes one entry, and one for each eight bytes that changed.
history *history_create(arena *memory, const moment *first, int entries);

// Forgets everything.
void history_restart(history *self, const moment *first);

void history_add(history *self, const moment *now, micros time);

// From when on it knows the state.
micros history_start(const history *self);

// Takes the latest frame back, in `now` too. False if there is none.
bool history_drop(history *self, moment *now);

// A walk into the past that leaves the history as it is.
typedef struct {
    const history *of;
    moment *subject; // a copy of the present, which the walk turns back
    uint64_t end;
    const uint64_t *interest; // NULL, or by word of a moment: who wants to know of a change
} history_walk;

history_walk history_walk_start(const history *self, moment *subject);

// Goes to just before the next frame, and gives that frame's time and whom it concerns.
bool history_walk_back(history_walk *self, micros *time, uint64_t *concerned);

#endif
