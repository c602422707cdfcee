// Polls the remote devices: writes their outputs, and gives their inputs to the scan thread.
#include "base/process.h"
#include "engine/access.h"
#include "runtime/services.h"

#include <errno.h>

#define RETRY (20 * MILLISECOND)
#define FIRST_BACK_OFF (100 * MILLISECOND)
#define LONGEST_BACK_OFF (5 * SECOND)

// If the scans stall for this long and ten cycles, the outputs are switched off from here.
#define STALL (2 * SECOND)

enum { LONGEST_BLOCK = 120 };

typedef struct {
    const io_device *device;
    int index;
    int first, end; // its wires
    bool is_lost, has_answered;
    bool owes_loss; // the scan thread has not yet been told
    int64_t ready_for;
    micros answered_at, due, back_off;
} station;

// A connection, or a serial line with all its devices.
typedef struct {
    service base;
    const wiring *io;
    const endpoint *where;
    modbus_t *context;
    bool is_connected;
    VEC(station) stations;
    int *raw;      // by wire
    int64_t *sent; // likewise: what the scan thread was last given
    order *orders;
} bus_link;

static micros now(void) {
    return monotonic_nanoseconds() / 1000;
}

static bool transfer_block(const bus_link *self, const wire *first, int count, int *raw) {
    uint8_t bits[LONGEST_BLOCK];
    uint16_t registers[LONGEST_BLOCK];
    modbus_t *context = self->context;
    for (int i = 0; i < count; i++) {
        bits[i] = (uint8_t)raw[i];
        registers[i] = (uint16_t)raw[i];
    }
    if (first->is_output && first->table == TABLE_COIL)
        return (count == 1 ? modbus_write_bit(context, first->address, bits[0])
                           : modbus_write_bits(context, first->address, count, bits)) > 0;
    if (first->is_output)
        return (count == 1 ? modbus_write_register(context, first->address, registers[0])
                           : modbus_write_registers(context, first->address, count, registers)) > 0;
    bool has_bits = first->table <= TABLE_DISCRETE;
    int got = has_bits
                  ? (first->table == TABLE_COIL ? modbus_read_bits : modbus_read_input_bits)(
                        context, first->address, count, bits)
                  : (first->table == TABLE_HOLDING
                         ? modbus_read_registers
                         : modbus_read_input_registers)(context, first->address, count, registers);
    for (int i = 0; i < count && got == count; i++)
        raw[i] = has_bits ? bits[i] : registers[i];
    return got == count;
}

// One request for each run of consecutive addresses. Returns the wire at which it failed, or NULL.
static const wire *transfer(const bus_link *self, const station *peer, bool outputs) {
    const wire *wires = self->io->wires.items;
    for (int first = peer->first, end = 0; first < peer->end; first = end) {
        for (end = first + 1; end < peer->end && end - first < LONGEST_BLOCK &&
                              wires[end].is_output == wires[first].is_output &&
                              wires[end].table == wires[first].table &&
                              wires[end].address == wires[end - 1].address + 1;)
            end++;
        if (wires[first].is_output == outputs && wires[first].table != TABLE_STATUS &&
            !transfer_block(self, &wires[first], end - first, self->raw + first))
            return &wires[first];
    }
    return NULL;
}

// Returns the cycle.
static micros take_outputs(const bus_link *self, const station *peer) {
    const snapshot *view = runtime_lock(self->base.plc);
    micros cycle = view->of->program->cycle;
    bool runs = view->mode == PLC_RUNNING && now() - view->taken_at / 1000 < STALL + 10 * cycle;
    for (int i = peer->first; i < peer->end; i++)
        if (self->io->wires.items[i].is_output)
            self->raw[i] =
                wire_to_device(&self->io->wires.items[i],
                               runs ? machine_read(&view->state, view->of->wired[i]) : 0);
    runtime_unlock(self->base.plc);
    return cycle;
}

static int changed_inputs(const bus_link *self, const station *peer, const snapshot *view) {
    int count = 0;
    for (int i = peer->first; i < peer->end; i++) {
        const wire *item = &self->io->wires.items[i];
        const ir_expr *probe = view->of->wired[i];
        bool is_status = item->table == TABLE_STATUS;
        if (item->is_output ||
            (peer->is_lost && !is_status && peer->device->on_loss != LOSS_ZEROES))
            continue;
        int64_t value =
            peer->is_lost && !is_status
                ? 0
                : wire_to_signal(item, probe->type, is_status ? !peer->is_lost : self->raw[i]);
        if ((value == self->sent[i] && value == machine_read(&view->state, probe)) ||
            !probe_accepts(probe, value))
            continue;
        self->sent[i] = value;
        self->orders[count] = (order){ORDER_WRITE, probe, .value = value};
        snprintf(self->orders[count++].name, sizeof self->orders->name, "%s", item->name);
    }
    return count;
}

// What the queue has no room for is given again in the next round.
static void give_inputs(const bus_link *self, station *peer) {
    const snapshot *view = runtime_lock(self->base.plc);
    int count = changed_inputs(self, peer, view);
    bool stops = peer->is_lost && peer->device->on_loss == LOSS_STOPS;
    bool is_ready = view->mode == PLC_STARTING && peer->ready_for != view->start && !stops;
    if (is_ready)
        self->orders[count++] = (order){ORDER_READY, .value = view->start};
    if (stops && peer->owes_loss) {
        self->orders[count] = (order){ORDER_STOP, .value = 1};
        snprintf(self->orders[count++].name, sizeof self->orders->name, "the device %s is lost",
                 peer->device->name);
    }
    if (count > 0 && runtime_order(self->base.plc, self->orders, count)) {
        peer->ready_for = is_ready ? view->start : peer->ready_for;
        peer->owes_loss = false;
    }
    runtime_unlock(self->base.plc);
}

// Returns false with `errno` set. `failed` gets the wire, unless the connection failed.
static bool exchange(bus_link *self, const station *peer, bool with_inputs, const wire **failed) {
    micros patience = peer->device->timeout / 2;
    modbus_set_slave(self->context, peer->device->unit);
    modbus_set_response_timeout(self->context, (uint32_t)(patience / SECOND),
                                (uint32_t)(patience % SECOND));
    modbus_set_byte_timeout(self->context, 0, 0); // so the timeout covers the whole reply
    if (!self->is_connected && !(self->is_connected = modbus_connect(self->context) == 0))
        return false;
    if (!(*failed = transfer(self, peer, true)) && with_inputs)
        *failed = transfer(self, peer, false);
    if (!*failed)
        return true;
    int cause = errno;
    modbus_flush(self->context); // a late reply must not be taken for the next one
    modbus_close(self->context);
    self->is_connected = false;
    errno = cause;
    return false;
}

static void note_loss(const bus_link *self, station *peer, const wire *failed, int cause) {
    static const char *const effects[] = {"the controller does not run without it",
                                          "its inputs are now 0",
                                          "its inputs keep their last values"};
    peer->is_lost = peer->owes_loss = true;
    peer->back_off = FIRST_BACK_OFF;
    self->base.plc->status[STATUS_DEVICES + peer->index] = false;
    log_line(self->base.plc->log, "device %s is lost (%s%s%s): %s", peer->device->name,
             modbus_strerror(cause), failed ? ", at " : "", failed ? failed->name : "",
             effects[peer->device->on_loss]);
}

static void poll_station(bus_link *self, station *peer) {
    micros started = now();
    micros cycle = take_outputs(self, peer);
    const wire *failed = NULL;
    if (exchange(self, peer, true, &failed)) {
        if (peer->is_lost || !peer->has_answered)
            log_line(self->base.plc->log, "device %s %s", peer->device->name,
                     peer->has_answered ? "is back" : "answers");
        self->base.plc->status[STATUS_DEVICES + peer->index] = peer->has_answered = true;
        peer->is_lost = false;
        peer->due = started + (peer->device->poll    ? peer->device->poll
                               : cycle < SECOND / 10 ? cycle
                                                     : SECOND / 10);
        peer->answered_at = now();
        give_inputs(self, peer);
        return;
    }
    int cause = errno;
    if (!peer->is_lost && now() - peer->answered_at >= peer->device->timeout)
        note_loss(self, peer, failed, cause);
    peer->due = now() + (peer->is_lost ? peer->back_off : RETRY);
    peer->back_off = 2 * peer->back_off < LONGEST_BACK_OFF ? 2 * peer->back_off : LONGEST_BACK_OFF;
}

static void run(service *base) {
    bus_link *self = (bus_link *)base;
    for (int i = 0; i < self->stations.count; i++)
        self->stations.items[i].answered_at = now();
    for (micros wake = 0; runtime_wait(base->plc, -1, wake - now());) {
        wake = now() + FIRST_BACK_OFF;
        for (station *peer = self->stations.items;
             peer < self->stations.items + self->stations.count; peer++) {
            if (peer->due <= now())
                poll_station(self, peer);
            if (peer->is_lost)
                give_inputs(self, peer);
            wake = peer->due < wake ? peer->due : wake;
        }
    }
    for (station *peer = self->stations.items; peer < self->stations.items + self->stations.count;
         peer++) {
        const wire *failed = NULL;
        take_outputs(self, peer);
        bool is_off = false;
        for (int attempt = 0; attempt < 2 && !is_off; attempt++)
            is_off = exchange(self, peer, false, &failed);
        if (!is_off)
            log_line(base->plc->log, "the outputs of device %s could not be switched off: %s",
                     peer->device->name, modbus_strerror(errno));
    }
}

static void close_link(service *base) {
    modbus_close(((bus_link *)base)->context);
    modbus_free(((bus_link *)base)->context);
}

static bus_link *link_for(arena *memory, const wiring *io, const endpoint *where,
                          service_list *list, int first_link) {
    for (int i = first_link; where->device && i < list->count; i++) {
        bus_link *other = (bus_link *)list->items[i];
        if (other->where->device && strcmp(other->where->device, where->device) == 0)
            return other;
    }
    bus_link *self = NEW(memory, bus_link);
    *self = (bus_link){{run, .close = close_link},
                       io,
                       where,
                       endpoint_modbus(where),
                       .raw = NEW_ARRAY(memory, int, io->wires.count),
                       .sent = NEW_ARRAY(memory, int64_t, io->wires.count),
                       .orders = NEW_ARRAY(memory, order, io->wires.count + 2)};
    PUSH(memory, list, &self->base);
    return self;
}

const char *poll_devices(arena *memory, const wiring *io, service_list *list) {
    for (int i = 0, first_link = list->count, end = 0; i < io->devices.count; i++) {
        const io_device *device = &io->devices.items[i];
        station peer = {device, i, .first = end};
        while (end < io->wires.count && io->wires.items[end].device == i)
            end++;
        peer.end = end;
        bus_link *self = link_for(memory, io, &device->where, list, first_link);
        if (!self->context)
            return arena_format(memory, "device %s: %s", device->name, modbus_strerror(errno));
        PUSH(memory, &self->stations, peer);
    }
    return NULL;
}
