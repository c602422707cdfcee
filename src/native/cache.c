#include "native/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum {
    MOST_ENTRIES = 200,
    LARGEST_ENTRY = 256 * MEBIBYTE,
    STALE_SECONDS = 24 * 3600,
    SUM_LENGTH = 16
};

// FNV-1a.
static uint64_t hash(uint64_t sum, const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        sum = (sum ^ (unsigned char)bytes[i]) * 0x100000001B3;
    return sum;
}

#define HASH_START 0xCBF29CE484222325

// What lies here is run, so nobody else may be able to write it.
static bool is_private(const char *folder) {
    struct stat status;
    mkdir(folder, 0700);
    return lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           !(status.st_mode & 077) && access(folder, W_OK) == 0;
}

const char *cache_open(arena *memory, cache *self) {
    const char *base = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    if (!base || base[0] != '/')
        base = home && home[0] == '/' ? arena_format(memory, "%s/.cache", home) : NULL;
    if (base) {
        mkdir(base, 0700);
        *self = (cache){arena_format(memory, "%s/zyklus", base), false};
        if (is_private(self->folder))
            return NULL;
    }
    self->is_temporary = true;
    return folder_make_temporary(memory, &self->folder);
}

void cache_close(arena *memory, cache *self) {
    string_vec paths = {0};
    if (!self->folder || !self->is_temporary)
        return;
    folder_list(memory, self->folder, &paths);
    for (int i = 0; i < paths.count; i++)
        unlink(paths.items[i]);
    rmdir(self->folder);
    self->folder = NULL;
}

const char *cache_entry(arena *memory, const cache *self, const char *key) {
    return arena_format(memory, "%s/%016" PRIx64 ".so", self->folder,
                        hash(HASH_START, key, strlen(key)));
}

bool cache_holds(arena *memory, const cache *self, const char *key) {
    const char *path = cache_entry(memory, self, key);
    file_content entry;
    size_t key_length = strlen(key);
    if (file_read(memory, path, LARGEST_ENTRY, &entry) ||
        (size_t)entry.length <= key_length + SUM_LENGTH)
        return false;
    size_t summed = (size_t)entry.length - SUM_LENGTH;
    if (memcmp(entry.bytes + summed - key_length, key, key_length) != 0 ||
        strcmp(entry.bytes + summed,
               arena_format(memory, "%016" PRIx64, hash(HASH_START, entry.bytes, summed))) != 0)
        return false;
    utimensat(AT_FDCWD, path, NULL, 0);
    return true;
}

// Also removes what an interrupted compilation left behind.
static void prune(arena *memory, const cache *self) {
    string_vec paths = {0};
    folder_list(memory, self->folder, &paths);
    const char *oldest = NULL;
    time_t oldest_time = 0;
    int count = 0;
    for (int i = 0; i < paths.count; i++) {
        struct stat status;
        if (lstat(paths.items[i], &status) != 0)
            continue;
        if (strncmp(path_name(paths.items[i]), "work-", 5) == 0 &&
            status.st_mtime < time(NULL) - STALE_SECONDS) {
            unlink(paths.items[i]);
        } else if (strcmp(path_extension(paths.items[i]), ".so") == 0 &&
                   (count++ == 0 || status.st_mtime < oldest_time)) {
            oldest = paths.items[i];
            oldest_time = status.st_mtime;
        }
    }
    if (count >= MOST_ENTRIES && oldest)
        unlink(oldest);
}

const char *cache_add(arena *memory, const cache *self, const char *key, const char *object) {
    file_content code;
    output_file entry;
    prune(memory, self);
    const char *path = cache_entry(memory, self, key);
    unlink(path);
    const char *failure = file_read(memory, object, LARGEST_ENTRY, &code);
    if (failure || (failure = output_open(memory, path, &entry)))
        return failure;
    fwrite(code.bytes, 1, (size_t)code.length, entry.stream);
    fprintf(entry.stream, "%s%016" PRIx64, key,
            hash(hash(HASH_START, code.bytes, (size_t)code.length), key, strlen(key)));
    return output_commit(&entry);
}
