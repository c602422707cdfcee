// Reading files within a limit, and writing them atomically. A function that can fail returns NULL,
// or a phrase that gives the cause.
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/vec.h"

#include <stdio.h>

#define MEBIBYTE (1024 * 1024)

typedef struct {
    const char *bytes; // followed by a zero byte
    int length;
} file_content;

const char *file_read(arena *memory, const char *path, int limit, file_content *content);

bool file_exists(const char *path);
bool file_is_folder(const char *path);
bool file_is_same(const char *path, const char *other);

// The paths of the entries of a folder, sorted, without the hidden ones.
const char *folder_list(arena *memory, const char *folder, string_vec *paths);

// The part after the last slash.
const char *path_name(const char *path);

// The extension with its point, or the empty end of the path.
const char *path_extension(const char *path);

// In any case of letters. `list` is like " .CSV .DAT ".
bool path_has_extension(arena *memory, const char *path, const char *list);

// `relative` as seen from the folder that holds `path`.
const char *path_beside(arena *memory, const char *path, const char *relative);

// `path` if nothing has that name, else the first free one with 2, 3 and so on behind it.
const char *path_unused(arena *memory, const char *path);

// Makes a private folder in TMPDIR, or in /tmp if that name has a blank, a quote or the like.
const char *folder_make_temporary(arena *memory, const char **path);

// Atomically.
const char *file_write(arena *memory, const char *path, file_content content);

// A file under construction. Its old content stays until output_commit.
typedef struct {
    FILE *stream;
    const char *path;
    char *temporary; // NULL when writing straight to standard output, a pipe or a device
} output_file;

// "-" means standard output.
const char *output_open(arena *memory, const char *path, output_file *output);
const char *output_commit(output_file *output);

// Drops what was written. Does nothing after a commit, or to a zeroed output_file.
void output_discard(output_file *output);

#endif
