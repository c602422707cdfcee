#include "runtime/runtime.h"

#include "base/process.h"
#include "engine/access.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <unistd.h>

// FRESH marks the middle buffer while nobody has taken it.
enum { FRESH = 4, PRIORITY = 50, LONGEST_SLEEP = 20000000 };

// The scan thread's own.
typedef struct {
    runtime *shared;
    snapshot now; // all but its state
    int back;
    int ready; // devices, in this start
    bool is_paused;
} scanner;

bool snapshot_is_fresh(const snapshot *self) {
    return (monotonic_nanoseconds() - self->taken_at) / 1000 < SECOND + 2 * self->cycle;
}

static void publish(scanner *self) {
    const machine *controller = self->now.of->controller;
    snapshot *copy = &self->shared->snapshots[self->back];
    *copy = self->now;
    copy->state = *controller;
    copy->state.state = memcpy(self->now.of->copies[self->back], controller->state,
                               (size_t)controller->program->engine_offset);
    copy->cycle = controller->program->cycle;
    copy->obeyed = self->shared->queue_start;
    copy->noted = self->shared->journal_end;
    copy->taken_at = monotonic_nanoseconds();
    self->shared->status[STATUS_RUNNING] = self->now.mode == PLC_RUNNING;
    self->back = atomic_exchange(&self->shared->middle, self->back | FRESH) & ~FRESH;
}

static void note(const scanner *self, order entry) {
    runtime *shared = self->shared;
    if (!shared->journal)
        return;
    if (shared->journal_end - shared->journal_start == JOURNAL_SIZE)
        shared->journal_overflowed = true;
    if (shared->journal_overflowed)
        return;
    entry.time = self->now.next_scan;
    shared->journal[shared->journal_end % JOURNAL_SIZE] = entry;
    shared->journal_end++;
}

static void set_paused(scanner *self, bool is_paused) {
    if (is_paused != self->is_paused)
        note(self, (order){.kind = is_paused ? NOTE_PAUSE : NOTE_RESUME});
    self->is_paused = is_paused;
}

static void stop(scanner *self, const order *item) {
    machine_halt(self->now.of->controller, (span){0}, "stop", "");
    memcpy(self->now.reason, item->name, sizeof self->now.reason);
    self->now.mode = PLC_STOPPED;
    self->is_paused = true;
    note(self, *item);
}

static void note_force(const scanner *self, const force *item, int64_t value) {
    order entry = {ORDER_WRITE, item->probe, .value = value};
    memcpy(entry.name, item->name, sizeof entry.name);
    if (item->role != IR_OUTPUT) // the program does not see that
        note(self, entry);
}

static void release(scanner *self, const ir_expr *probe) {
    int index = forces_find(&self->now.forces, probe);
    if (index != NONE)
        note_force(self, &self->now.forces.items[index],
                   machine_read(self->now.of->controller, probe));
    forces_remove(&self->now.forces, index);
}

// With `is_news`, the journal gets all forces, and else those that a scan has overwritten.
static void press_forces(scanner *self, bool after_scan, bool is_news) {
    machine *controller = self->now.of->controller;
    for (int i = 0; i < self->now.forces.count; i++) {
        const force *item = &self->now.forces.items[i];
        if (is_news || (after_scan && machine_read(controller, item->probe) != item->value))
            note_force(self, item, item->value);
    }
    forces_press(&self->now.forces, controller, after_scan);
}

// A device that is lost during a start has the start begin again, so that it waits for that device.
static void obey(scanner *self, const order *item) {
    machine *controller = self->now.of->controller;
    plc_mode mode = self->now.mode;
    if (item->kind == ORDER_WRITE &&
        (mode == PLC_RUNNING || probe_role(controller->program, item->probe) != IR_OUTPUT)) {
        machine_write(controller, item->probe, item->value);
        note(self, *item);
    } else if (item->kind == ORDER_FORCE) {
        forces_add(&self->now.forces, controller->program, item->probe, item->name, item->value);
    } else if (item->kind == ORDER_RELEASE) {
        release(self, item->probe);
    } else if (item->kind == ORDER_READY) {
        self->ready += item->value == self->now.start;
    } else if (item->kind == ORDER_STOP && mode == PLC_STARTING && item->value) {
        self->now.start++;
        self->ready = 0;
    } else if (item->kind == ORDER_STOP && mode <= PLC_RUNNING) {
        stop(self, item);
    } else if (item->kind == ORDER_START && mode == PLC_STOPPED) {
        machine_raise(controller, machine_find_event(controller->program, "warm start"));
        note(self, *item);
        self->now.mode = PLC_STARTING;
        self->now.start++;
        self->ready = 0;
    }
}

// Leaves the forces lifted. Returns whether there was any order.
static bool obey_all(scanner *self) {
    runtime *shared = self->shared;
    self->now.of->controller->now = self->now.next_scan;
    forces_lift(&self->now.forces, self->now.of->controller);
    uint64_t start = shared->queue_start;
    uint64_t end = shared->queue_end;
    for (uint64_t i = start; i < end; i++)
        obey(self, &shared->queue[i % QUEUE_SIZE]);
    shared->queue_start = end;
    return end > start;
}

// The orders in the queue point into the old edition, and no new one can come meanwhile.
static void change_edition(scanner *self, edition *next) {
    machine *old = self->now.of->controller;
    micros latest_scan = old->now;
    obey_all(self);
    old->now = latest_scan;
    if (self->now.forces.count > 0) {
        press_forces(self, false, true);
        self->shared->next_edition = NULL;
        return;
    }
    keep_move(&next->from_previous, old, next->controller);
    self->now.of = next;
    self->now.before.state = NULL;
    self->now.editions++;
    note(self, (order){.kind = NOTE_NEW_EDITION});
    publish(self);
    self->shared->next_edition = NULL;
}

static void keep_before(scanner *self) {
    const machine *controller = self->now.of->controller;
    self->now.before = *controller;
    self->now.before.state = memcpy(self->now.of->befores[self->back], controller->state,
                                    (size_t)controller->program->engine_offset);
}

static void run_cycle(scanner *self) {
    runtime *shared = self->shared;
    machine *controller = self->now.of->controller;
    press_forces(self, false, obey_all(self));
    if (self->now.mode == PLC_STARTING && self->ready >= shared->io->devices.count)
        self->now.mode = PLC_RUNNING;
    set_paused(self, self->now.mode != PLC_RUNNING);
    self->now.before.state = NULL;
    if (self->now.mode == PLC_RUNNING) {
        if (shared->keeps_before)
            keep_before(self);
        controller->engine = self->now.of->engine;
        int64_t before = monotonic_nanoseconds();
        self->now.mode = machine_scan(controller, self->now.next_scan) ? PLC_RUNNING : PLC_FAULTED;
        timing_add(&shared->scan_time, monotonic_nanoseconds() - before);
    }
    self->now.next_scan += controller->program->cycle;
    if (self->now.mode == PLC_RUNNING)
        press_forces(self, true, false);
    publish(self);
}

// A scan's time is its place in the grid of cycles. Cycles that are missed are left out, not made
// up for, so timers follow real time.
static void *scan(void *context) {
    runtime *shared = context;
    scanner self = {shared, shared->snapshots[0], .back = 2, .is_paused = true};
    prctl(PR_SET_TIMERSLACK, 1);
    int64_t origin = monotonic_nanoseconds();
    while (!shared->ends) {
        edition *next = shared->next_edition;
        if (next)
            change_edition(&self, next);
        int64_t deadline = origin + self.now.next_scan * 1000;
        int64_t now = monotonic_nanoseconds();
        if (now < deadline) {
            int64_t until = deadline - now > LONGEST_SLEEP ? now + LONGEST_SLEEP : deadline;
            clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME,
                            &(struct timespec){until / 1000000000, until % 1000000000}, NULL);
            continue;
        }
        micros cycle = self.now.of->program->cycle;
        int64_t missed = (now - deadline) / 1000 / cycle;
        timing_add(&shared->lateness, now - deadline);
        shared->overruns += missed;
        set_paused(&self, self.is_paused || missed > 0);
        self.now.next_scan += missed * cycle;
        run_cycle(&self);
    }
    if (self.now.mode <= PLC_RUNNING)
        stop(&self, &(order){ORDER_STOP, .name = "it is shut down"});
    self.now.before.state = NULL;
    publish(&self);
    return NULL;
}

runtime *runtime_create(edition *first, const wiring *io, run_log *log, bool with_journal) {
    runtime *self = calloc(1, sizeof *self);
    order *journal = with_journal ? calloc(JOURNAL_SIZE, sizeof(order)) : NULL;
    int closing = eventfd(0, EFD_CLOEXEC);
    if (!self || (with_journal && !journal) || closing < 0) {
        free(self);
        free(journal);
        return NULL;
    }
    self->io = io;
    self->log = log;
    self->journal = journal;
    self->closing = closing;
    self->middle = 1;
    self->status[STATUS_SAVED] = true;
    pthread_mutex_init(&self->lock, NULL);
    self->snapshots[0] =
        (snapshot){*first->controller, first,         PLC_STARTING,
                   .start = 1,         .editions = 1, .taken_at = monotonic_nanoseconds()};
    self->snapshots[0].state.state =
        memcpy(first->copies[0], first->controller->state, (size_t)first->program->engine_offset);
    return self;
}

// No other thread may take a snapshot until the scan thread has copied the first.
bool runtime_start(runtime *self) {
    pthread_mutex_lock(&self->lock);
    bool started = thread_start(&self->thread, scan, self, 0);
    self->is_real_time = started && pthread_setschedparam(self->thread, SCHED_FIFO,
                                                          &(struct sched_param){PRIORITY}) == 0;
    while (started && !(self->middle & FRESH))
        usleep(100);
    pthread_mutex_unlock(&self->lock);
    return started;
}

void runtime_end(runtime *self) {
    self->ends = true;
    if (self->thread)
        pthread_join(self->thread, NULL);
    eventfd_write(self->closing, 1);
}

void runtime_free(runtime *self) {
    edition *last = runtime_lock(self)->of;
    runtime_unlock(self);
    edition_free(last);
    close(self->closing);
    free(self->journal);
    free(self);
}

const snapshot *runtime_lock(runtime *self) {
    pthread_mutex_lock(&self->lock);
    if (self->middle & FRESH)
        self->front = atomic_exchange(&self->middle, self->front) & ~FRESH;
    return &self->snapshots[self->front];
}

void runtime_unlock(runtime *self) {
    pthread_mutex_unlock(&self->lock);
}

uint64_t runtime_order(runtime *self, const order *orders, int count) {
    uint64_t end = self->queue_end;
    if (end + (uint64_t)count - self->queue_start > QUEUE_SIZE)
        return 0;
    for (int i = 0; i < count; i++)
        self->queue[end++ % QUEUE_SIZE] = orders[i];
    self->queue_end = end;
    return end;
}

bool runtime_command(runtime *self, order_kind kind, const char *reason) {
    order item = {.kind = kind};
    snprintf(item.name, sizeof item.name, "%s", reason);
    runtime_lock(self);
    bool is_given = runtime_order(self, &item, 1);
    runtime_unlock(self);
    return is_given;
}

bool runtime_change(runtime *self, edition *next) {
    edition *old = runtime_lock(self)->of;
    self->next_edition = next;
    while (self->next_edition)
        usleep(200);
    runtime_unlock(self);
    bool is_changed = runtime_lock(self)->of == next;
    runtime_unlock(self);
    if (is_changed)
        edition_free(old);
    return is_changed;
}

bool runtime_wait(const runtime *self, int descriptor, micros time) {
    struct pollfd events[] = {{self->closing, POLLIN, 0}, {descriptor, POLLIN, 0}};
    poll(events, 2, time > 0 ? (int)((time + MILLISECOND - 1) / MILLISECOND) : 0);
    return !events[0].revents;
}
