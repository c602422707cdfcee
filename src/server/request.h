// One call of the API: its parameters, and the reply in the making.
#ifndef SERVER_REQUEST_H
#define SERVER_REQUEST_H

#include "server/json.h"

#include <jansson.h>

enum {
    HTTP_OK = 200,
    HTTP_BAD_REQUEST = 400,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_WRONG_METHOD = 405,
    HTTP_CONFLICT = 409,
    HTTP_TOO_LARGE = 413,
    HTTP_FAILED = 500,
    HTTP_UNAVAILABLE = 503
};

typedef struct {
    arena *memory;
    const char *method, *path;
    const json_t *parameters; // an object: those of the address, and those of the body

    json_writer out;
    int status;
    const char *code, *refusal; // these take the place of what was written
    const char *type;           // NULL for JSON
    const char *file_name;      // of a download, or NULL
    bool repeats;               // the call is made again for each event of a stream
} request;

#define REPLY(call, ...) put_json(&(call)->out, __VA_ARGS__)

// Returns false. The first refusal stands.
bool refuse(request *call, int status, const char *code, const char *format, ...) PRINTF_LIKE(4, 5);

// These give `fallback` for a parameter that is left out, and refuse one of the wrong kind. So a
// handler reads all of its parameters, and then looks at `refusal` once. They also read the members
// of an object within the parameters.
const char *member_text(request *call, const json_t *object, const char *key, const char *fallback);
double member_number(request *call, const json_t *object, const char *key, double fallback,
                     double least, double most);
int64_t member_integer(request *call, const json_t *object, const char *key, int64_t fallback,
                       int64_t least, int64_t most);

// As `fallback`, these make a parameter required.
extern const char REQUIRED_TEXT[];
#define REQUIRED INT64_MIN

static inline const char *text_of(request *call, const char *key, const char *fallback) {
    return member_text(call, call->parameters, key, fallback);
}

static inline int64_t integer_of(request *call, const char *key, int64_t fallback, int64_t least,
                                 int64_t most) {
    return member_integer(call, call->parameters, key, fallback, least, most);
}

bool flag_of(request *call, const char *key);

// NULL if it is left out.
const json_t *array_of(request *call, const char *key, size_t longest);

#endif
