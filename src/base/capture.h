// A stream that collects what is written to it.
#ifndef BASE_CAPTURE_H
#define BASE_CAPTURE_H

#include "base/file.h"

typedef struct {
    FILE *stream;
    char *bytes;
    size_t length;
} capture;

// These two count a failure as the arena's lack of memory. `self` must not move between them.
FILE *capture_open(arena *memory, capture *self);
file_content capture_close(arena *memory, capture *self);

// For work that was left halfway. Does nothing after capture_close, or to a zeroed capture.
void capture_discard(capture *self);

#endif
