/* The running rules of one board file. */
#pragma once

#include "client/rules/rule.h"
#include "config/board.h"

/* Start with {0}, then fill in the context. */
struct rulebook {
    struct rule_context context;
    struct board *board;
    struct rule **rules; /* in the file's order */
    size_t count;
};

/* Reads the file, and logs its mistakes. With any, nothing changes and the result is false. */
bool rulebook_load(struct rulebook *book, const char *path, bool optional);
/* Sends again whatever holds and ledd does not have. */
void rulebook_refresh(struct rulebook *book);
/* In a shutdown, lets the effects that show it outlast this process. */
void rulebook_leave_shutdown_shown(struct rulebook *book);
void rulebook_clear(struct rulebook *book);
