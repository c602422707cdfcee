#include "debug/probes.h"

const char *probe_keep(probe_store *self, arena *scratch, const char *typed, named_probe *result) {
    ir_probe probe;
    const char *failure = ir_resolve(self->program, scratch, typed, &probe);
    if (failure)
        return failure;
    const char *name = ir_probe_name(self->program, scratch, probe);
    if (map_get(&self->names, name) == NONE) {
        named_probe item = {arena_format(self->memory, "%s", name)};
        ir_resolve(self->program, self->memory, typed, &item.probe);
        PUSH(self->memory, &self->items, item);
        map_put(self->memory, &self->names, item.name, self->items.count - 1);
    }
    *result = self->items.items[map_get(&self->names, name)];
    return NULL;
}
