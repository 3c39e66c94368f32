/* A service's log: standard error, with a priority prefix when that is the journal. */
#pragma once

#include <syslog.h>

#include "protocol/base.h"

/* One line, made printable. `priority` is LOG_ERR, LOG_INFO and so on. Any thread may log. */
void log_line(int priority, const char *format, ...) PRINTF(2, 3);
/* Sends the lines somewhere else; NULL sends them to standard error again. */
void log_redirect(void (*sink)(void *context, const char *line), void *context);
