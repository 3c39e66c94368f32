/* Keeps the broker's retained messages in step with the board. */
#pragma once

#include "client/mqtt/broker.h"
#include "client/mqtt/mirror.h"

struct publisher {
    struct broker *broker;
    struct mirror *mirror;
    char *config_topic;
    json_t *retained;   /* what the broker holds of this board: for each topic, its JSON */
    size_t noted_bytes; /* since publisher_fetch() */
    size_t next_output; /* where the search for a stale output goes on, so that each has its turn */
};

void publisher_init(struct publisher *publisher, struct broker *broker, struct mirror *mirror);
void publisher_clear(struct publisher *publisher);

/* Asks a new connection for what earlier ones left. Pass the answers to publisher_note(). */
void publisher_fetch(struct publisher *publisher);
void publisher_note(struct publisher *publisher, const struct mosquitto_message *message);

/* Publishes the entities and every state, and withdraws those that the board no longer has. */
int publisher_announce(struct publisher *publisher);
/* When publisher_update() has something to do. */
usec_t publisher_deadline(const struct publisher *publisher);
/* Publishes the changes of the stale chips, and of one output, so that commands need not wait. */
int publisher_update(struct publisher *publisher);
