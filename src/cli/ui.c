// zyklus ui
#include "base/escape.h"
#include "base/process.h"
#include "cli/cli.h"
#include "server/workbench.h"

#include <signal.h>
#include <stdlib.h>

// A file at its limit, in base64.
enum { LARGEST_BODY = 24 * MEBIBYTE };

// Long enough for a browser to start.
enum { LONELY_SECONDS = 120 };

static volatile sig_atomic_t is_interrupted;

static void interrupt(int number) {
    is_interrupted = number;
}

// From a desktop's menu it starts in the home folder, which is too much to open to a page.
static const char *default_folder(arena *memory) {
    const char *home = getenv("HOME");
    char here[PATH_MAX];
    char real_home[PATH_MAX];
    if (!home || !realpath(home, real_home) || !realpath(".", here) ||
        (strcmp(here, real_home) != 0 && strcmp(here, "/") != 0))
        return ".";
    return arena_format(memory, "%s/Zyklus", real_home);
}

static void open_browser(arena *memory, const char *address) {
    const char *chosen = getenv("BROWSER");
    bool has_screen = getenv("DISPLAY") || getenv("WAYLAND_DISPLAY");
    const char *words[] = {chosen && *chosen ? process_find(memory, chosen) : NULL, address};
    if (!words[0] && has_screen)
        words[0] = process_find(memory, "xdg-open");
    if (words[0])
        process_detach(memory, &(string_vec){words, COUNT_OF(words), COUNT_OF(words)});
}

static void say(const char *text) {
    write_plain_text(stderr, text);
    fputc('\n', stderr);
}

// An edit to a program that was never saved is of use only with its other files.
static void rescue_drafts(arena *memory, const project *files) {
    bool has_edits = false;
    for (int i = 0; i < files->count; i++)
        has_edits |= files->documents[i]->is_edited;
    for (int i = 0; has_edits && i < files->count; i++) {
        const document *item = files->documents[i];
        const char *kept = NULL;
        if (!item->is_edited && item->saved.bytes)
            continue;
        const char *failure = document_rescue(files, memory, item, &kept);
        say(failure ? arena_format(memory, "zyklus: cannot keep the unsaved changes to %s: %s",
                                   item->name, failure)
                    : arena_format(memory, "What was not saved is kept as %s", kept));
    }
}

static void serve(const invocation *call, workbench *bench) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (int i = 0; i < COUNT_OF(signals); i++)
        if (signal(signals[i], interrupt) == SIG_IGN && signals[i] == SIGHUP)
            signal(SIGHUP, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); // a size limit becomes a write error
    printf("%s\n", http_address(bench->http));
    fflush(stdout);
    say(arena_format(
        call->memory,
        "Open this address in a browser. The project's folder is %s; Ctrl-C ends the workbench.",
        bench->files->folder));
    if (!http_is_loopback(bench->http))
        say("warning: other computers can reach it, and the connection is not encrypted");
    if (!cli_value(call, "no-browser"))
        open_browser(call->memory, http_address(bench->http));
    bool needs_page = cli_value(call, "until-closed");
    for (double watched_at = wall_clock();
         !is_interrupted && !bench->quits && wall_clock() - watched_at < LONELY_SECONDS;) {
        http_serve(bench->http, workbench_tick(bench));
        watched_at = !needs_page || http_is_watched(bench->http) ? wall_clock() : watched_at;
    }
    http_serve(bench->http, 0); // the reply to the last request
}

// A program with errors is opened, since the page is the place to put them right.
static exit_status open_program(const invocation *call, workbench *bench) {
    workbench_reload(bench, call->memory, false);
    const diagnostics *found = &bench->latest->found;
    for (int i = 0; bench->latest->result.status == LOAD_REFUSED && i < found->list.count; i++) {
        const diagnostic *item = &found->list.items[i];
        if (!item->at.file && (strcmp(item->code, "dialect") != 0 || cli_value(call, "dialect")) &&
            strcmp(item->code, "image") != 0)
            return cli_refuse(call, "%s: %s", item->path, item->message);
    }
    return EXIT_FINE;
}

static exit_status run(invocation *call) {
    const char *program = call->operands.count > 0 ? call->operands.items[0] : NULL;
    const char *address = cli_value(call, "http");
    const char *folder = cli_value(call, "project");
    endpoint where;
    const char *failure = endpoint_parse_tcp(call->memory, address ? address : "0", NULL, &where);
    if (failure)
        return cli_wrong_call(call, "--http: %s", failure);
    load_options options = cli_load_options(call);
    workbench bench = {.files = NEW(call->memory, project)};
    if ((failure = project_start(bench.files, call->memory,
                                 folder || program ? folder : default_folder(call->memory), program,
                                 &options)))
        return cli_refuse(call, "%s", failure);
    exit_status status = program ? open_program(call, &bench) : EXIT_FINE;
    if (status == EXIT_FINE &&
        (failure = http_open(call->memory, &where,
                             (http_handler){workbench_answer, &bench, LARGEST_BODY}, &bench.http)))
        status = cli_refuse(call, "%s", failure);
    if (status == EXIT_FINE) {
        serve(call, &bench);
        http_close(bench.http);
        rescue_drafts(call->memory, bench.files);
    }
    workbench_close(&bench);
    project_sweep(bench.files, true);
    return status;
}

const cli_command ui_command = {
    .name = "ui",
    .operands = "[PROGRAM]",
    .summary = "Open the workbench: edit, run and test a listing in a browser.",
    .options =
        (const cli_option[]){
            {"http", "[HOST:]PORT", "listen there, in place of a free port on 127.0.0.1"},
            {"no-browser", NULL, "only print the address"},
            {"until-closed", NULL, "end once no page has been open for two minutes"},
            {"project", "FOLDER",
             "the folder that it may read and write, in place of the program's"},
            {0}},
    .run = run,
};
