#include "server/reply.h"

#include "base/chars.h"
#include "server/embedded.h"
#include "server/gate.h"

#include <stdlib.h>
#include <string.h>

#define JSON_TYPE "application/json; charset=utf-8"
#define NONCE_MARK "THE-SERVER-PUTS-ITS-NONCE-HERE--"

typedef struct {
    const http_handler *handler;
    request call;
} errand;

static void run_errand(void *context) {
    errand *self = context;
    self->handler->answer(self->handler->context, &self->call);
}

static reply refusal_of(int status, const char *code, const char *text) {
    reply result = {.status = status, .type = JSON_TYPE};
    json_writer out = {open_memstream(&result.body, &result.length)};
    if (out.stream) {
        put_json(&out, "{error: %s, code: %s}", text, code);
        fclose(out.stream);
    }
    return result;
}

reply reply_to(const http_handler *handler, const char *method, const char *path,
               const json_t *parameters) {
    arena memory = {0};
    reply result = {0};
    errand job = {handler,
                  {&memory,
                   method,
                   path,
                   parameters,
                   {open_memstream(&result.body, &result.length)},
                   .status = HTTP_OK}};
    const request *call = &job.call;
    bool is_whole = call->out.stream && arena_guard(&memory, run_errand, &job);
    if (call->out.stream && fclose(call->out.stream) != 0)
        is_whole = false;
    result.status = call->status;
    result.repeats = call->repeats;
    snprintf(result.type, sizeof result.type, "%s", call->type ? call->type : JSON_TYPE);
    snprintf(result.file_name, sizeof result.file_name, "%s",
             call->file_name ? call->file_name : "");
    if (!is_whole || call->refusal) {
        free(result.body);
        result = is_whole ? refusal_of(call->status, call->code, call->refusal)
                          : refusal_of(HTTP_FAILED, "memory", "out of memory");
    }
    arena_release(&memory);
    return result;
}

enum MHD_Result reply_queue(struct MHD_Connection *connection, int status,
                            struct MHD_Response *response, const char *type, const char *nonce) {
    if (!response)
        return MHD_NO;
    char policy[300] = "default-src 'none'; frame-ancestors 'none'";
    if (nonce)
        snprintf(policy, sizeof policy,
                 "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-%s'; img-src "
                 "'self' data:; "
                 "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
                 nonce);
    const char *const headers[][2] = {{"Content-Type", type},
                                      {"Content-Security-Policy", policy},
                                      {"Cache-Control", "no-store"},
                                      {"X-Content-Type-Options", "nosniff"},
                                      {"Referrer-Policy", "same-origin"},
                                      {"Cross-Origin-Opener-Policy", "same-origin"},
                                      {"Cross-Origin-Resource-Policy", "same-origin"}};
    for (int i = 0; i < COUNT_OF(headers); i++)
        MHD_add_response_header(response, headers[i][0], headers[i][1]);
    enum MHD_Result result = MHD_queue_response(connection, (unsigned)status, response);
    MHD_destroy_response(response);
    return result;
}

static struct MHD_Response *response_of(char *body, size_t length) {
    struct MHD_Response *response =
        body ? MHD_create_response_from_buffer(length, body, MHD_RESPMEM_MUST_FREE) : NULL;
    if (!response)
        free(body);
    return response;
}

enum MHD_Result reply_send(struct MHD_Connection *connection, reply content) {
    struct MHD_Response *response = response_of(content.body, content.length);
    for (char *at = content.file_name; *at; at++)
        if (!is_letter(*at) && !is_digit(*at) && !strchr(".-", *at))
            *at = '_';
    char disposition[200];
    snprintf(disposition, sizeof disposition, "attachment; filename=\"%s\"", content.file_name);
    if (response && content.file_name[0])
        MHD_add_response_header(response, "Content-Disposition", disposition);
    return reply_queue(connection, content.status, response, content.type, NULL);
}

// A person reads what is said about the page, and a program the rest.
enum MHD_Result reply_refusal(struct MHD_Connection *connection, const char *path, int status,
                              const char *code, const char *text) {
    if (strcmp(path, "/") != 0)
        return reply_send(connection, refusal_of(status, code, text));
    return reply_queue(connection, status, response_of(strdup(text), strlen(text)),
                       "text/plain; charset=utf-8", NULL);
}

static const embedded_file *find_file(const char *name) {
    for (const embedded_file *file = embedded_files; file->name; file++)
        if (strncmp(file->name, "web/", 4) == 0 && strcmp(file->name + 4, name) == 0)
            return file;
    return NULL;
}

enum MHD_Result reply_page(struct MHD_Connection *connection, const char *path) {
    bool is_index = strcmp(path, "/") == 0;
    const embedded_file *file = find_file(is_index ? "index.html" : path + 1);
    const char *extension = strrchr(path, '.');
    if (is_index && !find_file("app.js"))
        return reply_refusal(
            connection, path, HTTP_UNAVAILABLE, "page",
            "This copy of Zyklus was built without the page, because npm could not fetch "
            "its packages. Run `make` again with a network.");
    if (!file || (!is_index && (!extension || !is_among(" .js .css .svg .txt ", extension))))
        return reply_refusal(connection, path, HTTP_NOT_FOUND, "route",
                             "there is nothing at this address");
    char nonce[33];
    char *body = gate_random_text(nonce) ? strdup(file->bytes) : NULL;
    char *mark = body && is_index ? strstr(body, NONCE_MARK) : NULL;
    if (mark)
        memcpy(mark, nonce, sizeof nonce - 1);
    const char *type = is_index              ? "text/html; charset=utf-8"
                       : extension[1] == 'j' ? "text/javascript; charset=utf-8"
                       : extension[1] == 'c' ? "text/css; charset=utf-8"
                       : extension[1] == 's' ? "image/svg+xml"
                                             : "text/plain; charset=utf-8";
    return reply_queue(connection, HTTP_OK, response_of(body, strlen(file->bytes)), type,
                       is_index ? nonce : NULL);
}
