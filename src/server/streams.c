#include "server/reply.h"

#include <stdlib.h>
#include <string.h>

typedef struct stream {
    stream_list *list;
    const http_handler *handler;
    struct MHD_Connection *connection;
    char path[64];
    json_t *parameters;
    char *event; // that is being sent
    size_t length, sent;
    bool is_due, is_suspended, ends;
} stream;

static void wake(stream *self) {
    self->is_due = true;
    if (self->is_suspended)
        MHD_resume_connection(self->connection);
    self->is_suspended = false;
}

static void leave_list(stream *self) {
    stream_list *list = self->list;
    int kept = 0;
    for (int i = 0; i < list->count; i++)
        if (list->items[i] != self)
            list->items[kept++] = list->items[i];
    list->count = kept;
}

static void end_stream(stream *self) {
    self->ends = true;
    wake(self);
    leave_list(self);
}

// JSON from put_json has no line end, so it is one line of data. A refusal is the last event.
static void make_event(stream *self) {
    reply content = reply_to(self->handler, "GET", self->path, self->parameters);
    size_t size = content.length + sizeof "data: \n\n";
    free(self->event);
    self->event = content.body ? malloc(size) : NULL;
    self->length =
        self->event ? (size_t)snprintf(self->event, size, "data: %s\n\n", content.body) : 0;
    self->sent = 0;
    self->is_due = false;
    self->ends = content.status != HTTP_OK || !self->event;
    free(content.body);
}

static ssize_t read_stream(void *context, uint64_t position, char *to, size_t room) {
    (void)position;
    stream *self = context;
    if (self->sent == self->length && self->is_due && !self->ends)
        make_event(self);
    size_t count = self->length - self->sent < room ? self->length - self->sent : room;
    if (count > 0) {
        memcpy(to, self->event + self->sent, count);
        self->sent += count;
        return (ssize_t)count;
    }
    if (self->ends)
        return MHD_CONTENT_READER_END_OF_STREAM;
    MHD_suspend_connection(self->connection);
    self->is_suspended = true;
    return 0;
}

static void free_stream(void *context) {
    stream *self = context;
    leave_list(self);
    json_decref(self->parameters);
    free(self->event);
    free(self);
}

enum MHD_Result streams_add(stream_list *self, const http_handler *handler,
                            struct MHD_Connection *connection, const char *path,
                            json_t *parameters) {
    stream *item = malloc(sizeof *item);
    if (!item)
        return MHD_NO;
    if (self->count == STREAM_LIMIT)
        end_stream(self->items[0]);
    *item =
        (stream){self, handler, connection, .parameters = json_incref(parameters), .is_due = true};
    snprintf(item->path, sizeof item->path, "%s", path);
    self->items[self->count++] = item;
    struct MHD_Response *response =
        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, 16384, read_stream, item, free_stream);
    if (!response)
        free_stream(item);
    return reply_queue(connection, HTTP_OK, response, "text/event-stream", NULL);
}

void streams_wake(const stream_list *self) {
    for (int i = 0; i < self->count; i++)
        wake(self->items[i]);
}

void streams_end(stream_list *self) {
    while (self->count > 0)
        end_stream(self->items[0]);
}
