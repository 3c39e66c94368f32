/* Publishes discovery and states, and remembers them in order to send only changes. */
#include "client/mqtt/publisher.h"

#include <stdlib.h>
#include <string.h>

#include "client/mqtt/discovery.h"

/*
 * Of the retained messages that are read back. Any publisher may have left them, and parsed JSON
 * can take 80 times its size.
 */
#define LIMIT_NOTED_BYTES (2U << 20)

void publisher_init(struct publisher *publisher, struct broker *broker, struct mirror *mirror)
{
    *publisher = (struct publisher){
        broker, mirror, xasprintf("homeassistant/device/%s/config", mirror->settings->id),
        json_object()};
}

void publisher_clear(struct publisher *publisher)
{
    free(publisher->config_topic);
    json_decref(publisher->retained);
}

static char *state_topic(const struct publisher *publisher, const char *kind, const char *name)
{
    return xasprintf("ledd/%s/%s/%s/state", publisher->mirror->settings->id, kind, name);
}

void publisher_fetch(struct publisher *publisher)
{
    AUTO_FREE char *outputs = state_topic(publisher, "output", "+");
    AUTO_FREE char *chips = state_topic(publisher, "chip", "+");
    char *const filters[] = {outputs, chips, publisher->config_topic};

    json_object_clear(publisher->retained);
    publisher->noted_bytes = 0;
    broker_fetch(publisher->broker, filters, ARRAY_SIZE(filters));
}

void publisher_note(struct publisher *publisher, const struct mosquitto_message *message)
{
    size_t size = strlen(message->topic) + (size_t)message->payloadlen;
    json_t *json = NULL;

    if (size <= LIMIT_NOTED_BYTES - publisher->noted_bytes) {
        publisher->noted_bytes += size;
        json = json_loadb(message->payload, message->payloadlen, 0, NULL);
    } else if (strcmp(message->topic, publisher->config_topic) != 0) {
        return; /* an announcement of any size is noted, for "discovery: false" to withdraw */
    }
    json_object_set_new(publisher->retained, message->topic, json ? json : json_null());
}

/* Takes `json`. */
static void retain(struct publisher *publisher, const char *topic, json_t *json)
{
    if (!json_equal(json, json_object_get(publisher->retained, topic))) {
        AUTO_FREE char *payload = json_dumps(json, JSON_COMPACT);

        if (payload)
            broker_publish(publisher->broker, topic, payload, true);
    }
    json_object_set_new(publisher->retained, topic, json);
}

/* An output or a chip that is missing has left in a reload, whose signal is yet to come. */
static int unless_gone(int result)
{
    return result == -ENXIO ? 0 : result;
}

static int publish_output(struct publisher *publisher, struct output *output)
{
    AUTO_FREE char *topic = state_topic(publisher, "output", output->name);
    struct sight sight;

    int result = sight_take(publisher->mirror, output, &sight);
    if (result >= 0)
        retain(publisher, topic, discovery_light_state(publisher->mirror, output, &sight));
    return unless_gone(result);
}

static int publish_chip(struct publisher *publisher, size_t index)
{
    struct mirror *mirror = publisher->mirror;
    const char *name = mirror->inventory.chips.items[index].name;
    AUTO_FREE char *topic = state_topic(publisher, "chip", name);
    AUTO_VALUE struct value properties = {0};

    mirror->chips_stale[index] = false;
    int result = call_get(&mirror->client, LEDD_CHIP, name, NULL, &properties);
    if (result >= 0)
        retain(publisher, topic, discovery_chip_state(&properties));
    return unless_gone(result);
}

static void publish_config(struct publisher *publisher, json_t *old)
{
    json_t *config = discovery_config(publisher->mirror);
    json_t *farewell = discovery_farewell(config, old);

    if (farewell)
        retain(publisher, publisher->config_topic, farewell);
    retain(publisher, publisher->config_topic, config);
}

static int announce_output(struct publisher *publisher, struct output *output, json_t *before)
{
    AUTO_FREE char *topic = state_topic(publisher, "output", output->name);

    if (!output->memory.known)
        discovery_recall(output, json_object_get(before, topic));
    output->memory.known = output->stale = true;
    return publish_output(publisher, output);
}

int publisher_announce(struct publisher *publisher)
{
    struct mirror *mirror = publisher->mirror;
    AUTO_JSON json_t *before = publisher->retained;
    const char *topic;
    json_t *unused;
    int result = 0;

    publisher->retained = json_object();
    if (mirror->settings->discovery)
        publish_config(publisher, json_object_get(before, publisher->config_topic));
    for (size_t i = 0; result >= 0 && i < mirror->n_outputs; i++)
        if (mirror->outputs[i].listed)
            result = announce_output(publisher, &mirror->outputs[i], before);
    for (size_t i = 0; result >= 0 && i < mirror->n_chips; i++)
        result = publish_chip(publisher, i);
    if (result < 0) {
        json_object_update_missing(publisher->retained, before);
        return result;
    }
    json_object_foreach (before, topic, unused)
        if (!json_object_get(publisher->retained, topic))
            broker_publish(publisher->broker, topic, "", true);
    return 0;
}

usec_t publisher_deadline(const struct publisher *publisher)
{
    const struct mirror *mirror = publisher->mirror;
    usec_t deadline = NEVER;

    for (size_t i = 0; i < mirror->n_chips; i++)
        if (mirror->chips_stale[i])
            return 0;
    for (size_t i = 0; deadline && i < mirror->n_outputs; i++)
        deadline = mirror->outputs[i].stale ? 0 : MIN(deadline, mirror->outputs[i].look_again);
    return deadline;
}

int publisher_update(struct publisher *publisher)
{
    struct mirror *mirror = publisher->mirror;
    usec_t now = client_now();
    int result = 0;

    for (size_t i = 0; result >= 0 && i < mirror->n_chips; i++)
        if (mirror->chips_stale[i])
            result = publish_chip(publisher, i);
    for (size_t i = 0; result >= 0 && i < mirror->n_outputs; i++) {
        struct output *output = &mirror->outputs[publisher->next_output++ % mirror->n_outputs];

        if (output->stale || now >= output->look_again)
            return publish_output(publisher, output);
    }
    return result;
}
