// What a user has done in a session, and what the outputs did, as the steps of a scenario.
#ifndef DEBUG_TRANSCRIPT_H
#define DEBUG_TRANSCRIPT_H

#include "base/buffer.h"
#include "debug/session.h"

// Returns NULL, or why a scenario cannot say it.
const char *transcript_write(const session *run, buffer *out);

#endif
