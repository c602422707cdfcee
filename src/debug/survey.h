// Which rungs ran in a scan, when, and with what result; and which of them can write an operand.
#ifndef DEBUG_SURVEY_H
#define DEBUG_SURVEY_H

#include "debug/replay.h"
#include "ir/rungs.h"

// A coil or a box, with what its rung did the last time that it ran.
typedef struct {
    const ir_sentence *sentence;
    const ir_rung *rung;
    const ir_action *action;
    int64_t position;     // of its rung in the scan; NONE if that did not run
    int64_t own_position; // of its own statement, which may be a later one
    int64_t offset;       // by which its target was moved
    bool acts;            // its condition held, or did not if the action is negated
} rung_action;

typedef VEC(rung_action) rung_actions;

// All of the program, in the order of its sentences.
rung_actions survey_scan(arena *memory, replay *tracer, const scene *shown);

// Those that can write one of `cells` signals from `first` on. The one that ran last before
// `position` comes first, and the others follow back in time, round the scan; those that did not
// run come last.
rung_actions survey_writers(arena *memory, const ir_program *program, const rung_actions *all,
                            int first, int cells, int64_t position);

// The last jump, before `before` unless that is NULL, that ran and leads past the place `at` of a
// sentence. It was `taken`, or else not. NULL if there is none.
const rung_action *survey_jump_past(const rung_actions *all, const ir_sentence *sentence, span at,
                                    bool taken, const rung_action *before);

// The call that would have led to a sentence, but did not; or NULL.
const rung_action *survey_missed_call(const rung_actions *all, const ir_sentence *sentence);

#endif
