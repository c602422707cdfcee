// A simulation that a user steers: it runs, halts at breakpoints, and steps in both directions.
//
// A scan always runs whole on the controller. A halt within one is only a position: what is shown
// then comes from a replay of the next scan up to there.
#ifndef DEBUG_SESSION_H
#define DEBUG_SESSION_H

#include "debug/actions.h"
#include "debug/history.h"
#include "debug/replay.h"

enum { ACTION_LIMIT = 200000, BREAKPOINT_LIMIT = 64, BETWEEN_SCANS = -1 };

// With sentences it halts before each of them, if the condition holds. Without, it halts after a
// scan in which the condition has come true.
typedef struct {
    const bool *sentences;    // NULL, or by sentence
    const ir_expr *condition; // may be NULL
    bool was_true;
} breakpoint;

typedef struct {
    probe_store *probes;
    replay *tracer;
    moment *now, *initial, *spare;
    history *past;
    action_list actions; // after a step back, later ones wait to be played again
    int lost_actions;    // by session_follow, since their operands are gone
    int64_t position;    // in the next scan, or BETWEEN_SCANS

    bool is_running;
    double speed;  // against real time; 0 is as fast as it can
    int64_t until; // 0, or the number of scans that it hurries to
    double paced_at, owed;

    breakpoint breakpoints[BREAKPOINT_LIMIT];
    int breakpoint_count;
    int hit; // the one that it has halted at, or NONE
} session;

// It lives in the memory of `probes`.
session *session_create(probe_store *probes, replay *tracer);

// Valid until the next call of any function here. `sentence` gets the next to run, or NONE.
scene session_scene(session *self, int *sentence);

// Acts now, or after the scan that it has halted in. It drops the actions that wait to be played
// again. False if the run has too many.
bool session_act(session *self, action item);

// How many wait to be played again.
int session_actions_ahead(const session *self);

// Runs a scan if none has seen the latest action.
void session_settle(session *self);

// Back to time 0, with no action but those that `keep_inputs` needs.
void session_reset(session *self, bool keep_inputs);

// Likewise, but with these actions to play. They must be in the order of their scans.
void session_load(session *self, const action_list *script);

void session_set_breakpoints(session *self, const breakpoint *items, int count);

// Takes the actions of a session of another program, and runs as far as that had, to the end of a
// scan. If this takes over `seconds`, it takes the state, provided that the logic is the same. Else
// it starts at time 0 with the same inputs and forces, and returns false.
bool session_follow(session *self, const session *other, arena *scratch, double seconds);

// For stepping.c. The first two return a breakpoint whose condition has come true, or NONE.
int session_scan(session *self);
int session_look_at_conditions(session *self);
scene session_scene_ahead(const session *self, int64_t position); // the next scan, up to there
void session_rewind(session *self); // to time 0, with the actions still to be played

// stepping.c

void session_run(session *self, double speed);
void session_pause(session *self);

// Goes to where so many scans have run; forwards, that needs session_advance.
void session_seek(session *self, int64_t scans);

// These return false if there is nowhere to go.
bool session_step_scan(session *self, bool back);
bool session_step_sentence(session *self, bool back);

// Runs the scans that are due, for up to `seconds`. Returns whether more are due.
bool session_advance(session *self, double seconds);

#endif
