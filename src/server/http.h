// HTTP on libmicrohttpd, in the caller's thread: the gate, the limits, the page, and streams of
// events.
#ifndef SERVER_HTTP_H
#define SERVER_HTTP_H

#include "runtime/endpoint.h"
#include "server/request.h"

typedef struct http_server http_server;

typedef struct {
    void (*answer)(void *context, request *call); // under a guard of the call's memory
    void *context;
    size_t largest_body;
} http_handler;

// Returns NULL, or why it cannot listen.
const char *http_open(arena *memory, const endpoint *where, http_handler handler,
                      http_server **result);

// With the token.
const char *http_address(const http_server *self);

bool http_is_loopback(const http_server *self);

// Whether a page, or another client, takes its events.
bool http_is_watched(const http_server *self);

// Waits up to that long for work, or for a signal, and does the work that there is.
void http_serve(http_server *self, int milliseconds);

// Something has changed, so each stream gets an event, though not more than 25 a second.
void http_announce(http_server *self);

void http_close(http_server *self);

#endif
