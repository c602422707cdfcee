// The Modbus server on TCP. One thread serves all clients, and never waits for any: it collects the
// frames itself, since modbus_receive would block on half a frame.
#include "base/process.h"
#include "runtime/services.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

enum { CLIENTS = 64, HEADER = 7, BEFORE_CLIENTS = 2 };

#define FRAME_TIME INT64_C(10000000000)

typedef struct {
    int socket; // or -1
    uint8_t frame[MODBUS_TCP_MAX_ADU_LENGTH];
    int length;
    bool waits; // for its reply
    bool has_asked;
    int64_t active_at; // when it connected, or began its latest frame
    bus_request request;
} client;

typedef struct {
    service base;
    listener ear;
    modbus_t *context;
    bool takes_writes;
    client clients[CLIENTS];
} server;

static void drop(client *self) {
    if (self->socket >= 0)
        close(self->socket);
    self->socket = -1;
    self->waits = false;
}

// If all places are taken, one that has never asked anything gives way, or else the longest silent.
static void admit(server *self) {
    int socket = accept(self->ear.socket, NULL, NULL);
    if (socket < 0) {
        if (errno == EMFILE || errno == ENFILE)
            usleep(10000);
        return;
    }
    fcntl(socket, F_SETFL, O_NONBLOCK);
    fcntl(socket, F_SETFD, FD_CLOEXEC);
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    setsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    client *place = &self->clients[0];
    for (client *other = place; other < self->clients + CLIENTS && place->socket >= 0; other++)
        if (other->socket < 0 ||
            (other->has_asked == place->has_asked ? other->active_at < place->active_at
                                                  : place->has_asked))
            place = other;
    drop(place);
    place->socket = socket;
    place->length = 0;
    place->has_asked = false;
    place->active_at = monotonic_nanoseconds();
}

// A client that does not take its replies is dropped.
static void reply_if_due(server *self, client *peer) {
    if (!peer->waits || !request_is_due(&peer->request, self->base.plc))
        return;
    peer->waits = false;
    modbus_set_socket(self->context, peer->socket);
    if (request_reply(&peer->request, self->context, peer->frame, peer->length) < 0)
        drop(peer);
    peer->length = 0;
}

// Reads no further than the end of one frame, so that each client has one turn in a round.
static void receive(server *self, client *peer) {
    for (;;) {
        int wanted =
            peer->length < HEADER ? HEADER : HEADER - 1 + (peer->frame[4] << 8 | peer->frame[5]);
        if (peer->length >= HEADER && (peer->frame[2] || peer->frame[3] || wanted <= HEADER ||
                                       wanted > MODBUS_TCP_MAX_ADU_LENGTH)) {
            drop(peer);
            return;
        }
        if (peer->length == wanted)
            break;
        ssize_t count =
            recv(peer->socket, peer->frame + peer->length, (size_t)(wanted - peer->length), 0);
        if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
            drop(peer);
        if (count <= 0)
            return;
        peer->active_at = peer->length ? peer->active_at : monotonic_nanoseconds();
        peer->length += (int)count;
    }
    request_carry_out(&peer->request, self->base.plc, peer->frame + HEADER, peer->length - HEADER,
                      self->takes_writes);
    peer->frame[HEADER] &= 0x7F; // libmodbus adds 0x80 for an exception
    peer->waits = peer->has_asked = true;
}

static void serve(service *base) {
    server *self = (server *)base;
    struct pollfd events[BEFORE_CLIENTS + CLIENTS] = {{base->plc->closing, POLLIN, 0},
                                                      {self->ear.socket, POLLIN, 0}};
    while (!events[0].revents) {
        bool someone_waits = false;
        for (int i = 0; i < CLIENTS; i++) {
            events[BEFORE_CLIENTS + i] =
                (struct pollfd){self->clients[i].waits ? -1 : self->clients[i].socket, POLLIN, 0};
            someone_waits |= self->clients[i].waits;
        }
        poll(events, COUNT_OF(events), someone_waits ? 1 : 1000);
        int64_t now = monotonic_nanoseconds();
        for (int i = 0; i < CLIENTS; i++) {
            client *peer = &self->clients[i];
            if (events[BEFORE_CLIENTS + i].revents)
                receive(self, peer);
            reply_if_due(self, peer);
            if (peer->socket >= 0 && peer->length > 0 && now - peer->active_at > FRAME_TIME)
                drop(peer);
        }
        if (events[1].revents)
            admit(self);
    }
}

static void close_server(service *base) {
    server *self = (server *)base;
    for (int i = 0; i < CLIENTS; i++)
        drop(&self->clients[i]);
    close(self->ear.socket);
    modbus_free(self->context);
}

const char *serve_tcp(arena *memory, const endpoint *where, bool allows_writes, service_list *list,
                      const char **address) {
    server *self = NEW(memory, server);
    self->base = (service){serve, .close = close_server};
    const char *failure = endpoint_listen(where, &self->ear);
    if (failure)
        return arena_format(memory, "cannot listen on port %s of %s: %s", where->port, where->host,
                            failure);
    for (int i = 0; i < CLIENTS; i++)
        self->clients[i].socket = -1;
    self->takes_writes = allows_writes || self->ear.is_loopback;
    self->context = modbus_new_tcp(NULL, 0);
    PUSH(memory, list, &self->base);
    *address =
        arena_format(memory, "%s%s", self->ear.address, self->takes_writes ? "" : ", read-only");
    return self->context ? NULL : strerror(ENOMEM);
}
