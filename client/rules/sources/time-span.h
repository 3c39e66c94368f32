/* A span of local time against the calendar. */
#pragma once

#include <time.h>

#include "config/rule.h"

bool time_span_covers(const struct time_span *span, time_t moment);
/* The next moment at which the span begins or ends; with none in sight, a moment a week away. */
time_t time_span_next_edge(const struct time_span *span, time_t now);
