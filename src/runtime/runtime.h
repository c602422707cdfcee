// A controller that scans in real time, on a thread of its own.
//
// That thread takes no lock and makes no system call but to sleep. It publishes each scan's state
// through three buffers, and takes orders from a queue. The other threads share the far ends of
// both, under one mutex that they never hold while they wait for a network or a disk.
#ifndef RUNTIME_RUNTIME_H
#define RUNTIME_RUNTIME_H

#include "engine/forces.h"
#include "runtime/edition.h"
#include "runtime/log.h"
#include "runtime/timing.h"

typedef enum {
    PLC_STARTING, // it waits for the first inputs of each device
    PLC_RUNNING,
    PLC_STOPPED, // by a lost device or by an order; it can be started again
    PLC_FAULTED  // by its program or its watchdog
} plc_mode;

typedef enum {
    ORDER_WRITE,
    ORDER_READY, // a device has given its inputs for the start numbered `value`
    ORDER_STOP,
    ORDER_START,
    ORDER_FORCE, // its probe must last until it is released
    ORDER_RELEASE,
    NOTE_PAUSE, // these are only in the journal
    NOTE_RESUME,
    NOTE_NEW_EDITION
} order_kind;

typedef struct {
    order_kind kind;
    const ir_expr *probe;
    int64_t value;
    micros time;   // in the journal
    char name[64]; // of the probe, or the reason for a stop
} order;

// The state after one scan.
typedef struct {
    machine state; // for machine_read
    edition *of;
    plc_mode mode;
    int64_t start;    // counts the starts
    int64_t editions; // counts those
    uint64_t obeyed;  // orders so far
    uint64_t noted;   // entries of the journal so far
    micros cycle, next_scan;
    int64_t taken_at; // monotonic nanoseconds
    char reason[64];  // of the latest stop
    machine before;   // that scan; no state unless one has run and the runtime keeps it
    force_list forces;
} snapshot;

// Whether the scan thread was alive a short while ago.
bool snapshot_is_fresh(const snapshot *self);

// The bits from BUS_STATUS on; one for each device follows them.
enum { STATUS_RUNNING, STATUS_SAVED, STATUS_DEVICES };

enum { QUEUE_SIZE = 8192, JOURNAL_SIZE = 16384 };

typedef struct {
    const wiring *io;
    run_log *log;
    _Atomic bool status[STATUS_DEVICES + DEVICE_LIMIT];
    timing lateness, scan_time;
    _Atomic int64_t overruns; // cycles in which no scan could start
    bool is_real_time;
    bool keeps_before; // set it before the start

    // What the scan thread has done, for `--record`. Entries that do not fit are lost, and say so.
    order *journal; // NULL if there is none
    _Atomic uint64_t journal_end, journal_start;
    _Atomic bool journal_overflowed;

    // The rest is runtime.c's own.
    pthread_t thread;
    pthread_mutex_t lock;
    int closing; // an event that stays readable
    _Atomic bool ends;
    _Atomic(edition *) next_edition;
    snapshot snapshots[3];
    _Atomic int middle;
    int front;
    order queue[QUEUE_SIZE];
    _Atomic uint64_t queue_end, queue_start;
} runtime;

// It owns `first` from here on. NULL if memory has run out.
runtime *runtime_create(edition *first, const wiring *io, run_log *log, bool with_journal);

bool runtime_start(runtime *self);

// Ends the scans, and publishes a last state with the outputs off. Then runtime_wait returns false.
void runtime_end(runtime *self);

// Once every other thread has ended.
void runtime_free(runtime *self);

// The latest snapshot, valid until runtime_unlock.
const snapshot *runtime_lock(runtime *self);
void runtime_unlock(runtime *self);

// Under the lock. The orders are obeyed together, before one scan. Returns the value that
// snapshot.obeyed then has, or 0 if the queue has no room.
uint64_t runtime_order(runtime *self, const order *orders, int count);

// Locks, and gives one order.
bool runtime_command(runtime *self, order_kind kind, const char *reason);

// Changes the program between two scans, and frees the old one. While anything is forced it does
// neither, and returns false.
bool runtime_change(runtime *self, edition *next);

// Sleeps until the time is over or `descriptor` (or -1) is readable. Returns false once it has
// ended.
bool runtime_wait(const runtime *self, int descriptor, micros time);

#endif
