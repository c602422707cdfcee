// Who may talk to the server. docs/api.md gives the reasons.
#ifndef SERVER_GATE_H
#define SERVER_GATE_H

#include "base/arena.h"

enum { TOKEN_SIZE = 129 };

typedef struct {
    char token[TOKEN_SIZE];
    char names[2][256]; // that a Host may have beside localhost and the numeric addresses
} gate;

// The token is that of ZYKLUS_TOKEN, or else a random one. `host` is where the server listens.
// Returns NULL, or what is wrong.
const char *gate_set_up(gate *self, const char *host, bool is_loopback);

// 32 random hexadecimal digits. False if the system has none to give.
bool gate_random_text(char text[33]);

// Each of the headers may be NULL. Returns NULL, or why the request is refused.
const char *gate_check_place(const gate *self, const char *host, const char *origin);

bool gate_knows_token(const gate *self, const char *token);

#endif
