/* The connection to the broker: it never blocks, and is made again whenever it fails. */
#pragma once

#include "client/mqtt/dial.h"

struct broker_events {
    void (*connected)(void *data);
    /* The retained messages that broker_fetch() asked for have all come. */
    void (*fetched)(void *data);
    void (*message)(void *data, const struct mosquitto_message *message);
    void (*lost)(void *data);
};

struct broker;

/* `status_topic` gets the will. The arguments must outlive the broker. NULL leaves an errno. */
struct broker *broker_new(const struct settings *settings, const char *status_topic,
                          const struct broker_events *events, void *data);
void broker_free(struct broker *broker);

/* Call broker_run() when this descriptor is readable, or at the deadline. */
int broker_fd(const struct broker *broker);
usec_t broker_deadline(const struct broker *broker);
void broker_run(struct broker *broker);

/* These do nothing while there is no connection. All use QoS 0. */
void broker_publish(struct broker *broker, const char *topic, const char *payload, bool retain);
void broker_subscribe(struct broker *broker, const char *filter);
/* Subscribes just long enough to be sent the retained messages. */
void broker_fetch(struct broker *broker, char *const *filters, size_t count);
