/* Lines of text, kept for a test to search. */
#pragma once

#include "protocol/base.h"

/* Start it zeroed, and clear it. The owner frees `data`. */
struct transcript {
    char *data;
    size_t length, room;
};

/* `context` is the transcript, as log_redirect() passes it. */
void transcript_add(void *context, const char *line);
void transcript_clear(struct transcript *text);
