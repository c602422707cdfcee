// The scenario files beside the program.
#include "scenario/scenario.h"
#include "server/workbench.h"

#include <strings.h>

// A project's folder and its main module are the same program.
static const char *identity(const project *files, arena *memory, const char *path) {
    return project_name(files, memory,
                        load_is_main_part(path) ? path_beside(memory, path, ".") : path);
}

static scenario_parts parts_of(const workbench *self, diagnostics *found, const char *path) {
    document *item = NULL;
    const source *file = NULL;
    if (project_get(self->files, found->memory, path, false, &item) || !item ||
        source_from_bytes(found->memory, item->path, item->draft, &file))
        return (scenario_parts){0};
    return scenario_split(found, file);
}

static bool names_program(const workbench *self, arena *memory, const scenario_part *part) {
    span name = part->program_path;
    return name.file &&
           strcmp(identity(self->files, memory,
                           path_beside(memory, name.file->path, span_copy(memory, name))),
                  identity(self->files, memory, self->files->program)) == 0;
}

// One that is being edited stays, even if its `program` line is not right at the moment.
string_vec scenarios_find(const workbench *self, arena *memory) {
    string_vec paths = {0};
    string_vec found = {0};
    store_list(&self->files->store, memory, project_program_folder(self->files, memory), &paths);
    for (int i = 0; i < paths.count; i++) {
        if (strcasecmp(path_extension(paths.items[i]), ".ztest") != 0)
            continue;
        scenario_parts parts = parts_of(self, &(diagnostics){.memory = memory}, paths.items[i]);
        document *item = project_find(self->files, paths.items[i]);
        if (!item)
            continue;
        item->is_used = document_is_unsaved(item);
        for (int j = 0; j < parts.count; j++)
            item->is_used |= names_program(self, memory, &parts.items[j]);
        if (item->is_used)
            PUSH(memory, &found, paths.items[i]);
    }
    project_sweep(self->files, false);
    return found;
}

// A part with directives or a program of its own would need a load of its own.
void scenarios_check(const workbench *self, diagnostics *found) {
    string_vec paths = scenarios_find(self, found->memory);
    for (int i = 0; i < paths.count; i++) {
        scenario_parts parts = parts_of(self, found, paths.items[i]);
        if (parts.count == 0 || self->shown != self->latest ||
            parts.items[0].directives.count > 0 ||
            !names_program(self, found->memory, &parts.items[0]))
            continue;
        for (int j = 0; j < parts.count; j++) {
            const scenario_part *part = &parts.items[j];
            if (j == 0 ||
                (!part->directives.count && !part->program_path.file && !part->listing.file))
                scenario_parse(found, self->shown->result.program, part, &(step_list){0});
        }
    }
}
