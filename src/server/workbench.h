// What is behind the page: a project with its simulation, or else a live controller.
#ifndef SERVER_WORKBENCH_H
#define SERVER_WORKBENCH_H

#include "server/http.h"
#include "server/jobs.h"
#include "server/loaded.h"
#include "server/project.h"

// A breakpoint as the user gave it, so that it outlasts an edit.
typedef struct {
    const char *file, *condition; // either may be NULL
    int line;
    const char *problem; // or NULL
} given_breakpoint;

typedef struct {
    http_server *http;
    project *files;          // NULL for a live controller
    struct live_link *plant; // NULL for a project

    loaded_program *latest; // NULL while no program is open
    loaded_program *shown;  // the latest without errors, or NULL
    int loads;

    arena breakpoint_memory;
    VEC(given_breakpoint) breakpoints;

    job work;
    int64_t version; // grows with whatever there is to see
    int notices;
    char notice[400]; // the latest thing that happened by itself
    double watched_at;
    bool quits;
} workbench;

// workbench.c

// For http_handler.
void workbench_answer(void *context, request *call);

// Does what is due without a request: scans, the job, a look at the disk. Returns the milliseconds
// until more is.
int workbench_tick(workbench *self);

// Loads the project's program again. With `is_same`, the run goes on in it.
void workbench_reload(workbench *self, arena *memory, bool is_same);

void workbench_changed(workbench *self);
void workbench_notice(workbench *self, const char *format, ...) PRINTF_LIKE(2, 3);

// Lets the shown program's memory fail as `memory` does, for the work that is under way.
void workbench_share_guard(const workbench *self, const arena *memory);

// The job too.
void workbench_close(workbench *self);

// `sentence` gets the next to run in a scan that has halted, or NONE; it may be NULL.
scene workbench_scene(const workbench *self, int *sentence);

// scenarios.c

// The paths of the scenario files that test the program. They become documents.
string_vec scenarios_find(const workbench *self, arena *memory);

// Adds what is wrong with them, as far as that shows without running them.
void scenarios_check(const workbench *self, diagnostics *found);

// api_breakpoints.c

// Gives the shown program's session the breakpoints.
void breakpoints_apply(workbench *self);

#endif
