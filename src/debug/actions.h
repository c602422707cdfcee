// What a user does to a simulated controller between two scans. A run is its program and its
// actions, so it can be played again: after a step back, after an edit, or into a scenario.
#ifndef DEBUG_ACTIONS_H
#define DEBUG_ACTIONS_H

#include "debug/moment.h"
#include "debug/probes.h"

typedef enum { ACTION_WRITE, ACTION_FORCE, ACTION_RELEASE, ACTION_EVENT } action_kind;

typedef struct {
    action_kind kind;
    named_probe target; // for an event, only its name
    int64_t value;
    int64_t scan; // so many have run before it
} action;

typedef VEC(action) action_list;

void action_apply(const action *self, moment *subject);

// The next scan, with the forces.
void moment_scan(moment *self);

#endif
