/*
 * Opening the connection to the broker. libmosquitto blocks while it looks up a name, and tries
 * more than a host's first address only if it may block there too, so this runs in a thread.
 */
#pragma once

#include <mosquitto.h>

#include "client/mqtt/settings.h"

#define KEEP_ALIVE_S 60
/* Over MQTT 5, the broker withholds a longer message. libmosquitto would hold any in memory. */
#define LIMIT_PACKET_BYTES (16U << 20)

#define CAUSE_CLOSED "it closed the connection"

struct dial;

/* `protocol` is MQTT_PROTOCOL_V5 or _V311. The will is "offline". Returns NULL on failure. */
struct dial *dial_start(const struct settings *settings, int protocol, const char *will_topic,
                        struct error *error);
/* Becomes readable when dial_finish() would not wait. */
int dial_fd(const struct dial *dial);
/* Gives up on the address that is being tried, and goes on to the host's next. */
void dial_hurry(struct dial *dial);
/* Frees the dial. Returns a client whose socket is connected, or NULL. */
struct mosquitto *dial_finish(struct dial *dial, struct error *error);
/* Frees the dial within two seconds, or else when its thread comes back. */
void dial_abandon(struct dial *dial);

/* Keeps in `cause`, if that is empty, what a line of libmosquitto's log says of a failure. */
void dial_note_log(struct error *cause, int level, const char *line);
/* Words a result of libmosquitto, which may refer to errno, unless `cause` is already set. */
void dial_note_result(struct error *cause, int result);
