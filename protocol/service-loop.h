/* The event loop of a service that stops and reloads on signals. */
#pragma once

#include <systemd/sd-event.h>

/*
 * `on_signal` gets SIGTERM, SIGINT and SIGHUP. Call this before any thread starts. The caller
 * unrefs `*event`, even after a failure.
 */
int service_loop_new(sd_event **event, sd_event_signal_handler_t on_signal, void *context);
