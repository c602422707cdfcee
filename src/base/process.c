#include "base/process.h"

#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

const char *process_find(arena *memory, const char *name) {
    if (strchr(name, '/'))
        return access(name, X_OK) == 0 ? name : NULL;
    for (const char *folder = getenv("PATH"); folder && *folder; folder += *folder == ':') {
        int length = (int)strcspn(folder, ":");
        const char *path = arena_format(memory, "%.*s/%s", length, folder, name);
        if (length > 0 && access(path, X_OK) == 0 && !file_is_folder(path))
            return path;
        folder += length;
    }
    return NULL;
}

static char **argv_of(arena *memory, const string_vec *arguments) {
    char **argv = NEW_ARRAY(memory, char *, arguments->count + 1);
    memcpy((void *)argv, (const void *)arguments->items, (size_t)arguments->count * sizeof *argv);
    return argv;
}

static _Noreturn void become(char **argv, int output) {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    execv(argv[0], argv);
    _exit(127);
}

void process_detach(arena *memory, const string_vec *arguments) {
    char **argv = argv_of(memory, arguments);
    pid_t id = fork();
    if (id == 0 && setsid() > 0 && fork() == 0)
        become(argv, open("/dev/null", O_WRONLY | O_CLOEXEC));
    if (id == 0)
        _exit(0);
    if (id > 0)
        process_poll(id, true);
}

int process_start(arena *memory, const string_vec *arguments, const char *log) {
    char **argv = argv_of(memory, arguments);
    int output = open(log, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    pid_t id = output < 0 ? -1 : fork();
    if (id == 0) {
        setpgid(0, 0);
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        become(argv, output);
    }
    int cause = errno;
    if (id > 0)
        setpgid(id, id);
    if (output >= 0)
        close(output);
    errno = cause;
    return id > 0 ? id : 0;
}

process_state process_poll(int id, bool waits) {
    int status = 0;
    pid_t ended = 0;
    do
        ended = waitpid(id, &status, waits ? 0 : WNOHANG);
    while (ended < 0 && errno == EINTR);
    if (ended == 0)
        return PROCESS_RUNS;
    return ended > 0 && WIFEXITED(status) && WEXITSTATUS(status) == 0 ? PROCESS_SUCCEEDED
                                                                      : PROCESS_FAILED;
}

// It gets a moment to remove its own temporary files.
void process_kill(int id) {
    kill(-id, SIGTERM);
    for (int i = 0; i < 100; i++) {
        if (process_poll(id, false) != PROCESS_RUNS)
            return;
        usleep(1000);
    }
    kill(-id, SIGKILL);
    process_poll(id, true);
}

int64_t monotonic_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

double wall_clock(void) {
    return (double)monotonic_nanoseconds() / 1e9;
}

void process_limit_memory(int id, size_t bytes) {
    const unsigned long long limits[] = {bytes, bytes};
    syscall(SYS_prlimit64, id, RLIMIT_AS, limits, NULL);
}
