#include "base/capture.h"

#include <stdlib.h>

FILE *capture_open(arena *memory, capture *self) {
    *self = (capture){0};
    if (!(self->stream = open_memstream(&self->bytes, &self->length)))
        arena_fail(memory);
    return self->stream;
}

file_content capture_close(arena *memory, capture *self) {
    if (fflush(self->stream) != 0 || ferror(self->stream) || self->length >= ARENA_LIMIT / 2) {
        capture_discard(self);
        arena_fail(memory);
    }
    file_content content = {arena_copy(memory, self->bytes, (int)self->length), (int)self->length};
    capture_discard(self);
    return content;
}

void capture_discard(capture *self) {
    if (self->stream)
        fclose(self->stream);
    free(self->bytes);
    *self = (capture){0};
}
