// Other programs, run as children without a shell.
#ifndef BASE_PROCESS_H
#define BASE_PROCESS_H

#include "base/vec.h"

#include <stdint.h>

// The path of a program on the PATH, or NULL.
const char *process_find(arena *memory, const char *name);

// Starts `arguments`, whose first is a path, with both of its outputs going to the file `log`. It
// gets a process group of its own, and ends with its parent. Returns its id, or 0 with `errno` set.
int process_start(arena *memory, const string_vec *arguments, const char *log);

// Starts a program that outlives this one, without input or output. Its end is not seen.
void process_detach(arena *memory, const string_vec *arguments);

void process_limit_memory(int id, size_t bytes);

typedef enum { PROCESS_RUNS, PROCESS_SUCCEEDED, PROCESS_FAILED } process_state;

process_state process_poll(int id, bool waits);

// Ends it and its children.
void process_kill(int id);

int64_t monotonic_nanoseconds(void);

// The same in seconds.
double wall_clock(void);

#endif
