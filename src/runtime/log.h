// The log of a running controller, on standard error. A thread of its own writes it, so that a
// reader who stalls holds up nothing; lines are then dropped and counted.
#ifndef RUNTIME_LOG_H
#define RUNTIME_LOG_H

#include "base/arena.h"

#include <pthread.h>

typedef struct run_log run_log;

// NULL if it cannot start.
run_log *log_open(void);

void log_line(run_log *self, const char *format, ...) PRINTF_LIKE(2, 3);

// Waits up to a second for what is left to be written.
void log_close(run_log *self);

// A `stack_size` of 0 is a small one, since memory is locked.
bool thread_start(pthread_t *thread, void *(*work)(void *), void *context, size_t stack_size);

#endif
