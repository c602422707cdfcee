// What the parts of the HTTP server share: replies with their headers, and streams.
#ifndef SERVER_REPLY_H
#define SERVER_REPLY_H

#include "server/http.h"

#include <microhttpd.h>

// reply.c

// A call that has been carried out. Its body comes from malloc, and is NULL if memory ran out.
typedef struct {
    char *body;
    size_t length;
    int status;
    bool repeats;
    char type[64], file_name[128];
} reply;

reply reply_to(const http_handler *handler, const char *method, const char *path,
               const json_t *parameters);

// These take over the response or the reply. `nonce` lets the page's editor add its styles.
enum MHD_Result reply_queue(struct MHD_Connection *connection, int status,
                            struct MHD_Response *response, const char *type, const char *nonce);
enum MHD_Result reply_send(struct MHD_Connection *connection, reply content);
enum MHD_Result reply_refusal(struct MHD_Connection *connection, const char *path, int status,
                              const char *code, const char *text);

// A file of the page, or a refusal.
enum MHD_Result reply_page(struct MHD_Connection *connection, const char *path);

// streams.c

enum { STREAM_LIMIT = 16 };

typedef struct {
    struct stream *items[STREAM_LIMIT]; // the oldest first
    int count;
} stream_list;

// Answers with server-sent events, each the reply to the same call. With too many, the oldest ends.
enum MHD_Result streams_add(stream_list *self, const http_handler *handler,
                            struct MHD_Connection *connection, const char *path,
                            json_t *parameters);

// A client that is slow gets only the latest event, so nothing piles up.
void streams_wake(const stream_list *self);
void streams_end(stream_list *self);

#endif
