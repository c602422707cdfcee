// The workbench of `zyklus run`: a thread beside the scans, like the Modbus servers. It copies a
// snapshot under the runtime's lock, and does all else on that copy, so no browser can hold up a
// scan.
#ifndef SERVER_LIVE_H
#define SERVER_LIVE_H

#include "debug/actions.h"
#include "debug/history.h"
#include "runtime/services.h"
#include "server/request.h"

typedef struct live_link live_link;

// Like the functions of services.h. `address` gets the page's, with its token. The runtime must
// keep the state before each scan, and its programs must have their rungs.
const char *serve_http(arena *memory, const endpoint *where, bool allows_control,
                       service_list *list, const char **address);

// For the handlers.

bool live_allows_control(const live_link *self);
scene live_scene(const live_link *self);
const history *live_history(const live_link *self);
runtime *live_runtime(const live_link *self);

// Its state is not valid; live_scene has that.
const snapshot *live_snapshot(const live_link *self);

// The members `state` and `stop`.
void live_put_state(const live_link *self, request *call);

// NULL if it may be written.
const char *live_write_refusal(const live_link *self, ir_probe probe);

// These take effect before the next scan, and go to the log.
void live_act(live_link *self, request *call, const action *item);
void live_command(live_link *self, request *call, bool starts);

#endif
