#include "server/gate.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>
#include <unistd.h>

bool gate_random_text(char text[33]) {
    unsigned char bytes[16];
    if (getrandom(bytes, sizeof bytes, 0) != sizeof bytes)
        return false;
    for (int i = 0; i < COUNT_OF(bytes); i++)
        snprintf(text + 2 * i, 3, "%02x", bytes[i]);
    return true;
}

const char *gate_set_up(gate *self, const char *host, bool is_loopback) {
    *self = (gate){0};
    snprintf(self->names[0], sizeof self->names[0], "%s", host);
    if (!is_loopback)
        gethostname(self->names[1], sizeof self->names[1] - 1);
    const char *given = getenv("ZYKLUS_TOKEN");
    if (!given || !*given)
        return gate_random_text(self->token) ? NULL : "the system gives no random numbers";
    size_t length =
        strspn(given, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");
    if (given[length] || length < 16 || length >= TOKEN_SIZE)
        return "ZYKLUS_TOKEN must have 16 to 128 letters, digits, `-` or `_`";
    memcpy(self->token, given, length);
    return NULL;
}

// Any port will do, since a tunnel changes it.
static bool knows_host(const gate *self, const char *header) {
    bool is_ipv6 = header[0] == '[';
    size_t length = strcspn(header + is_ipv6, is_ipv6 ? "]" : ":");
    const char *rest = header + is_ipv6 + length;
    char name[256] = "";
    if (length == 0 || length >= sizeof name || (is_ipv6 && *rest++ != ']') ||
        (*rest && (*rest != ':' || rest[1 + strspn(rest + 1, "0123456789")])))
        return false;
    memcpy(name, header + is_ipv6, length);
    struct in6_addr address;
    return inet_pton(is_ipv6 ? AF_INET6 : AF_INET, name, &address) == 1 ||
           strcasecmp(name, "localhost") == 0 || strcasecmp(name, self->names[0]) == 0 ||
           strcasecmp(name, self->names[1]) == 0;
}

const char *gate_check_place(const gate *self, const char *host, const char *origin) {
    if (!host || !knows_host(self, host))
        return "this server does not answer under that name; use its address";
    const char *site = !origin                               ? host
                       : strncmp(origin, "http://", 7) == 0  ? origin + 7
                       : strncmp(origin, "https://", 8) == 0 ? origin + 8
                                                             : "";
    return strcasecmp(site, host) == 0 ? NULL : "a page of another site may not call this server";
}

// It takes the same time wherever they differ.
bool gate_knows_token(const gate *self, const char *token) {
    size_t length = strlen(self->token);
    if (!token || strlen(token) != length)
        return false;
    int difference = 0;
    for (size_t i = 0; i < length; i++)
        difference |= token[i] ^ self->token[i];
    return difference == 0;
}
