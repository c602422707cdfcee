// Where a program's files come from, if not straight from the disk: an editor puts its drafts in
// their place, and keeps the loader within a folder. A NULL store is the disk.
#ifndef BASE_STORE_H
#define BASE_STORE_H

#include "base/file.h"

typedef enum { FILE_ABSENT, FILE_PLAIN, FILE_FOLDER } file_kind;

typedef struct file_store file_store;

struct file_store {
    const char *(*read)(file_store *self, arena *memory, const char *path, int limit,
                        file_content *content);
    const char *(*list)(file_store *self, arena *memory, const char *folder, string_vec *paths);
    file_kind (*kind)(file_store *self, const char *path);
};

// These two are like file_read and folder_list.
static inline const char *store_read(file_store *self, arena *memory, const char *path, int limit,
                                     file_content *content) {
    return self ? self->read(self, memory, path, limit, content)
                : file_read(memory, path, limit, content);
}

static inline const char *store_list(file_store *self, arena *memory, const char *folder,
                                     string_vec *paths) {
    return self ? self->list(self, memory, folder, paths) : folder_list(memory, folder, paths);
}

static inline file_kind store_kind(file_store *self, const char *path) {
    if (self)
        return self->kind(self, path);
    return file_is_folder(path) ? FILE_FOLDER : file_exists(path) ? FILE_PLAIN : FILE_ABSENT;
}

#endif
