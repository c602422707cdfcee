#include "base/file.h"

#include "base/chars.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *too_large(arena *memory, int limit) {
    return arena_format(memory, "it is larger than the limit of %d MiB", limit / MEBIBYTE);
}

const char *file_read(arena *memory, const char *path, int limit, file_content *content) {
    struct stat status;
    if (stat(path, &status) != 0)
        return strerror(errno);
    if (S_ISDIR(status.st_mode))
        return "it is a folder";
    if (status.st_size > limit)
        return too_large(memory, limit);
    // A pipe does not tell its size. Pages that stay untouched cost nothing.
    size_t room = (size_t)(S_ISREG(status.st_mode) && status.st_size ? status.st_size : limit);
    char *bytes = arena_alloc(memory, room + 2);
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return strerror(errno);
    size_t length = fread(bytes, 1, room + 1, stream);
    int failure = ferror(stream) ? errno : 0;
    fclose(stream);
    if (failure)
        return strerror(failure);
    if (length > room)
        return room == (size_t)limit ? too_large(memory, limit) : "it grew while it was read";
    *content = (file_content){bytes, (int)length};
    return NULL;
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool file_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool file_is_same(const char *path, const char *other) {
    struct stat one;
    struct stat two;
    return stat(path, &one) == 0 && stat(other, &two) == 0 && S_ISREG(one.st_mode) &&
           one.st_dev == two.st_dev && one.st_ino == two.st_ino;
}

typedef struct {
    arena *memory;
    DIR *stream;
    const char *folder;
    string_vec *paths;
} listing;

static void read_entries(void *context) {
    const listing *job = context;
    size_t length = strlen(job->folder);
    const char *slash = length && job->folder[length - 1] == '/' ? "" : "/";
    for (const struct dirent *entry; (entry = readdir(job->stream));)
        if (entry->d_name[0] != '.')
            PUSH(job->memory, job->paths,
                 arena_format(job->memory, "%s%s%s", job->folder, slash, entry->d_name));
}

static int compare_paths(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

const char *folder_list(arena *memory, const char *folder, string_vec *paths) {
    listing job = {memory, opendir(folder), folder, paths};
    if (!job.stream)
        return strerror(errno);
    bool complete = arena_guard(memory, read_entries, &job);
    closedir(job.stream);
    if (paths->count > 1)
        qsort((void *)paths->items, (size_t)paths->count, sizeof *paths->items, compare_paths);
    return complete ? NULL : strerror(ENOMEM);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
    const char *name = path_name(path);
    const char *point = strrchr(name, '.');
    return point && point != name ? point : name + strlen(name);
}

bool path_has_extension(arena *memory, const char *path, const char *list) {
    const char *extension = path_extension(path);
    return is_among(list, fold_case(memory, extension, (int)strlen(extension)));
}

const char *path_beside(arena *memory, const char *path, const char *relative) {
    if (relative[0] == '/')
        return relative;
    return arena_format(memory, "%.*s%s", (int)(path_name(path) - path), path, relative);
}

const char *path_unused(arena *memory, const char *path) {
    const char *free_path = path;
    struct stat status;
    for (int i = 2; lstat(free_path, &status) == 0; i++)
        free_path = arena_format(memory, "%s%d", path, i);
    return free_path;
}

const char *folder_make_temporary(arena *memory, const char **path) {
    const char *base = getenv("TMPDIR");
    base = base && base[0] == '/' && !strpbrk(base, " \t\n;\"'#") ? base : "/tmp";
    *path = mkdtemp(arena_format(memory, "%s/zyklus-XXXXXX", base));
    return *path ? NULL
                 : arena_format(memory, "cannot make a folder in %s: %s", base, strerror(errno));
}

// Creates a new file beside output->path, with the old file's permissions if there is one.
static int create_temporary(arena *memory, output_file *output, const struct stat *old) {
    for (int attempt = 0; attempt < 100; attempt++) {
        output->temporary = arena_format(memory, "%.*s.zyklus-%ld-%d",
                                         (int)(path_name(output->path) - output->path),
                                         output->path, (long)getpid(), attempt);
        int descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 && old)
            fchmod(descriptor, old->st_mode & 0777);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
    return -1;
}

const char *output_open(arena *memory, const char *path, output_file *output) {
    *output = (output_file){.path = path};
    if (strcmp(path, "-") == 0) {
        output->stream = stdout;
        return NULL;
    }
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        output->stream = fopen(path, "w");
        return output->stream ? NULL : strerror(errno);
    }
    if (exists && access(path, W_OK) != 0)
        return strerror(errno);
    char resolved[PATH_MAX];
    if (exists && realpath(path, resolved)) // replace the file, not a link to it
        output->path = arena_copy(memory, resolved, (int)strlen(resolved));
    int descriptor = create_temporary(memory, output, exists ? &old : NULL);
    if (descriptor >= 0)
        output->stream = fdopen(descriptor, "w");
    if (output->stream)
        return NULL;
    const char *cause = strerror(errno);
    if (descriptor >= 0) {
        close(descriptor);
        unlink(output->temporary);
    }
    output->temporary = NULL;
    return cause;
}

const char *output_commit(output_file *output) {
    bool written = fflush(output->stream) == 0 && !ferror(output->stream);
    if (written && output->temporary)
        written =
            fsync(fileno(output->stream)) == 0 && rename(output->temporary, output->path) == 0;
    const char *cause = written ? NULL : strerror(errno ? errno : EIO);
    if (written)
        output->temporary = NULL;
    output_discard(output);
    return cause;
}

void output_discard(output_file *output) {
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    output->stream = NULL;
    output->temporary = NULL;
}

const char *file_write(arena *memory, const char *path, file_content content) {
    output_file output;
    const char *failure = output_open(memory, path, &output);
    if (failure || !output.stream)
        return failure;
    fwrite(content.bytes, 1, (size_t)content.length, output.stream);
    return output_commit(&output);
}
