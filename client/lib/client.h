/* A connection to the bus that ledd is on, and waiting for it. */
#pragma once

#include <systemd/sd-bus.h>

#include "protocol/names.h"

/* Matches the bus's signal that the daemon has come or gone. */
#define DAEMON_OWNER_MATCH                                                          \
    "type='signal',sender='org.freedesktop.DBus',interface='org.freedesktop.DBus'," \
    "member='NameOwnerChanged',arg0='" LEDD_BUS_NAME "'"

/* A function that takes a client and fails leaves its sentence in `error`. None of them prints. */
struct client {
    bool user;        /* the session bus, instead of the system bus */
    const char *host; /* another machine's system bus, over ssh; or NULL */
    bool no_start;    /* a call fails rather than start a daemon that is not running */

    struct error error;

    sd_bus *bus;
    int signal_fd;
    int stop_signal;  /* SIGINT, SIGTERM, SIGHUP or SIGQUIT once it is caught, or 0 */
    int other_signal; /* any other caught signal, until the caller zeroes this */
    bool daemon_gone; /* it has left the bus since client_listen(); zero this to carry on */
    bool daemon_away; /* it has left, and no other has come yet */
};

#define CLIENT_INIT ((struct client){.signal_fd = -1})

/* Does nothing once connected. It does not wait for the bus to answer. */
int client_connect(struct client *client);
void client_close(struct client *client);
/* Sets the error for a failure of the connection itself, from a negative errno. */
int client_bus_failed(struct client *client, int result);

/*
 * Makes client_wait() fail when the daemon leaves the bus. `handler`, if any, gets the daemon's
 * D-Bus signal `member`, or all of its signals if `member` is NULL.
 */
int client_listen(struct client *client, const char *member, sd_bus_message_handler_t handler,
                  void *data);
/* Blocks these process signals for client_wait() to catch. */
int client_catch_signals(struct client *client, const int *numbers, size_t count);

/*
 * Sleeps until one thing happens: a message is dispatched, a signal is caught, `input` (or -1) can
 * be read, or the deadline passes. Returns 1 if `input` can be read, else 0.
 */
int client_wait(struct client *client, int input, usec_t deadline);
/* After client_listen(): whether a failure with this `result` came of the daemon leaving. */
bool client_lost_daemon(struct client *client, int result);
/* The monotonic clock. */
usec_t client_now(void);
