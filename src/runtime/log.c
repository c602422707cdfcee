#include "runtime/log.h"

#include "base/escape.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { LINES = 256, LINE_LENGTH = 400, STACK_SIZE = 1024 * 1024 };

struct run_log {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    char lines[LINES][LINE_LENGTH];
    unsigned added, written, dropped;
    bool closes;
    bool has_times; // the journal adds its own
};

bool thread_start(pthread_t *thread, void *(*work)(void *), void *context, size_t stack_size) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_size ? stack_size : STACK_SIZE);
    bool started = pthread_create(thread, &attributes, work, context) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

// Not through stdio, whose lock a stalled write would hold at the exit.
static void write_line(const char *line, unsigned dropped) {
    char text[3 * LINE_LENGTH + 80];
    FILE *out = fmemopen(text, sizeof text, "w");
    if (!out)
        return;
    write_plain_text(out, line);
    fprintf(out, dropped ? "\n(%u lines of the log were dropped)\n" : "\n", dropped);
    long length = ftell(out);
    fclose(out);
    if (write(STDERR_FILENO, text, (size_t)length) < 0)
        return; // there is nowhere else to say so
}

static void *write_lines(void *context) {
    run_log *self = context;
    pthread_mutex_lock(&self->lock);
    while (!self->closes || self->written != self->added) {
        if (self->written == self->added) {
            pthread_cond_wait(&self->changed, &self->lock);
            continue;
        }
        unsigned dropped = self->dropped;
        self->dropped = 0;
        pthread_mutex_unlock(&self->lock);
        write_line(self->lines[self->written % LINES], dropped);
        pthread_mutex_lock(&self->lock);
        self->written++;
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

run_log *log_open(void) {
    run_log *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->changed, NULL);
    self->has_times = !getenv("JOURNAL_STREAM");
    if (thread_start(&self->thread, write_lines, self, 0))
        return self;
    free(self);
    return NULL;
}

void log_line(run_log *self, const char *format, ...) {
    time_t now = time(NULL);
    struct tm local;
    pthread_mutex_lock(&self->lock);
    if (self->added - self->written == LINES) {
        self->dropped++;
    } else {
        char *line = self->lines[self->added++ % LINES];
        size_t length = self->has_times && localtime_r(&now, &local)
                            ? strftime(line, LINE_LENGTH, "%F %T ", &local)
                            : 0;
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(line + length, LINE_LENGTH - length, format, arguments);
        va_end(arguments);
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->lock);
}

void log_close(run_log *self) {
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec++;
    pthread_mutex_lock(&self->lock);
    self->closes = true;
    pthread_cond_broadcast(&self->changed);
    while (self->written != self->added &&
           pthread_cond_timedwait(&self->changed, &self->lock, &deadline) == 0)
        continue;
    bool is_stalled = self->written != self->added;
    pthread_mutex_unlock(&self->lock);
    if (is_stalled) // the thread ends with the process
        return;
    pthread_join(self->thread, NULL);
    free(self);
}
