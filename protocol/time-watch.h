/* Tells when the time of day jumps, or the time zone changes. */
#pragma once

#include <systemd/sd-event.h>

#include "protocol/base.h"

struct time_watch {
    void (*changed)(struct time_watch *watch);
    bool enabled;
    sd_event_source *steps, *zone;
};

/* A watch wakes the loop for other files in /etc too, so enable it only while the time counts. */
void time_watch_enable(struct time_watch *watch, sd_event *event, bool enabled);
