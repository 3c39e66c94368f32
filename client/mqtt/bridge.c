/* The loop between the broker and ledd, either of which may be away, and the limit of the rate. */
#include "client/mqtt/bridge.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "client/mqtt/perform.h"
#include "client/mqtt/publisher.h"
#include "protocol/log.h"

#define HOME_ASSISTANT_STATUS "homeassistant/status"

#define LIMIT_COMMANDS_PER_S 100
#define LIMIT_COMMANDS_AT_ONCE 500
#define COMMAND_COST (SECOND / LIMIT_COMMANDS_PER_S)
/* The least time between two complaints of a flood, or two answers to Home Assistant's start. */
#define REPEAT_INTERVAL SECOND
/* For a ledd that is on the bus and does not serve. An absent ledd is awaited with no timer. */
#define DAEMON_RETRY (5 * SECOND)

struct bridge {
    const struct settings *settings;
    struct mirror mirror;
    struct broker *broker;
    struct publisher publisher;
    char *status_topic, *error_topic;

    bool ready;      /* the broker is connected, and has sent what it retains */
    bool online;     /* "online" stands on the status topic */
    bool subscribed; /* since this connection and this ledd began, so retained commands have come */
    bool daemon_awaited;   /* ledd was missed, and that is in the log */
    usec_t load_at;        /* the next try of a ledd that does not serve, or NEVER */
    usec_t announce_at;    /* or NEVER */
    usec_t announced_at;   /* the last time */
    usec_t budget_full_at; /* each command puts this off by its cost */
    usec_t complained_at;
};

static void subscribe_under(struct bridge *bridge, const char *name)
{
    AUTO_FREE char *outputs = xasprintf("ledd/%s/output/+/+", name);
    AUTO_FREE char *scenes = xasprintf("ledd/%s/scene/+/+", name);

    broker_subscribe(bridge->broker, outputs);
    broker_subscribe(bridge->broker, scenes);
}

/* Each subscription brings the retained commands. The board's own come last, and so win. */
static void subscribe(struct bridge *bridge)
{
    for (const char **group = bridge->settings->groups; *group; group++)
        subscribe_under(bridge, *group);
    subscribe_under(bridge, bridge->settings->id);
    if (bridge->settings->discovery)
        broker_subscribe(bridge->broker, HOME_ASSISTANT_STATUS);
}

static void publish_status(struct bridge *bridge, bool online)
{
    bridge->online = online;
    broker_publish(bridge->broker, bridge->status_topic, online ? "online" : "offline", true);
}

/* `result` is that of a failed call, whose sentence is in the client. */
static void miss_daemon(struct bridge *bridge, int result)
{
    struct client *client = &bridge->mirror.client;

    if (!bridge->daemon_awaited && !client->stop_signal)
        log_line(LOG_WARNING, "%s. Waiting for it.", client->error.text);
    bridge->daemon_awaited = true;
    bridge->mirror.present = false;
    if (result == -ECONNREFUSED)
        client->daemon_away = true;
    bridge->load_at = result == -ECONNREFUSED ? NEVER : client_now() + DAEMON_RETRY;
    if (bridge->online)
        publish_status(bridge, false);
}

static void load_board(struct bridge *bridge)
{
    struct client *client = &bridge->mirror.client;

    if (client->daemon_gone || !bridge->mirror.present)
        bridge->subscribed = false;
    client->daemon_gone = client->daemon_away = false;
    bridge->load_at = NEVER;
    int result = mirror_load(&bridge->mirror);
    if (result < 0) {
        miss_daemon(bridge, result);
        return;
    }
    if (bridge->daemon_awaited)
        log_line(LOG_INFO, "ledd answers");
    bridge->daemon_awaited = false;
    bridge->announce_at = 0;
}

static bool load_is_due(const struct bridge *bridge)
{
    const struct mirror *mirror = &bridge->mirror;
    bool has_come = !mirror->present && bridge->load_at == NEVER && !mirror->client.daemon_away;

    return mirror->stale || mirror->client.daemon_gone || has_come ||
           client_now() >= bridge->load_at;
}

static int announce(struct bridge *bridge)
{
    bridge->announce_at = NEVER;
    bridge->announced_at = client_now();
    int result = publisher_announce(&bridge->publisher);
    if (result < 0)
        return result;
    if (!bridge->subscribed)
        subscribe(bridge);
    bridge->subscribed = true;
    publish_status(bridge, true);
    return 0;
}

static void refuse(struct bridge *bridge, const char *topic, struct error *error)
{
    error_prefix(error, 0, "%.160s", topic);
    broker_publish(bridge->broker, bridge->error_topic, error->text, false);
}

static bool within_rate(struct bridge *bridge, const char *topic)
{
    usec_t now = client_now(), full_at = MAX(bridge->budget_full_at, now) + COMMAND_COST;
    struct error error;

    if (full_at - now <= LIMIT_COMMANDS_AT_ONCE * COMMAND_COST) {
        bridge->budget_full_at = full_at;
        return true;
    }
    if (now - bridge->complained_at >= REPEAT_INTERVAL) {
        bridge->complained_at = now;
        error_set(&error, EBUSY,
                  "too many commands, so some are dropped; the limit is %d a second, after %d at "
                  "once",
                  LIMIT_COMMANDS_PER_S, LIMIT_COMMANDS_AT_ONCE);
        refuse(bridge, topic, &error);
    }
    return false;
}

/* A message has `retain` only if the broker had stored it before the subscription. */
static void take_command(struct bridge *bridge, const struct mosquitto_message *message,
                         const char *topic)
{
    struct mirror *mirror = &bridge->mirror;
    struct error *error = &mirror->client.error;
    CLEANUP(command_clear) struct command command = {0};

    /* The subscription is made again when ledd comes. */
    if (message->retain && !mirror->present)
        return;
    if (!within_rate(bridge, message->topic))
        return;
    if (mirror->present && load_is_due(bridge))
        load_board(bridge);

    int result = command_parse(&command, topic, message->payload, message->payloadlen,
                               bridge->settings->max_priority, error);
    if (result >= 0 && message->retain && command_passes(&command))
        return;
    if (result >= 0)
        result = mirror->present ? command_perform(&command, mirror)
                                 : error_set(error, ENOTCONN, "ledd is not running on this board");
    /* Every further command would wait as long, and the broker would miss its pings. */
    if (result == -ETIMEDOUT)
        miss_daemon(bridge, result);
    if (result < 0)
        refuse(bridge, message->topic, error);
}

static void on_message(void *data, const struct mosquitto_message *message)
{
    struct bridge *bridge = data;
    const char *slash = strchr(message->topic, '/');
    const char *under_id = slash ? strchr(slash + 1, '/') : NULL;

    if (!bridge->ready) {
        publisher_note(&bridge->publisher, message);
    } else if (strcmp(message->topic, HOME_ASSISTANT_STATUS) == 0) {
        if (!message->retain && message->payload && strcmp(message->payload, "online") == 0)
            bridge->announce_at = MIN(bridge->announce_at, bridge->announced_at + REPEAT_INTERVAL);
    } else if (strncmp(message->topic, "ledd/", strlen("ledd/")) == 0 && under_id &&
               strcmp(strrchr(under_id, '/'), "/state") != 0) {
        take_command(bridge, message, under_id + 1);
    }
}

static void on_connected(void *data)
{
    publisher_fetch(&((struct bridge *)data)->publisher);
}

static void on_fetched(void *data)
{
    struct bridge *bridge = data;

    bridge->ready = true;
    bridge->announce_at = 0;
    if (!bridge->mirror.present) {
        subscribe(bridge);
        publish_status(bridge, false);
    }
}

static void on_lost(void *data)
{
    struct bridge *bridge = data;

    bridge->ready = bridge->online = bridge->subscribed = false;
}

/* Does a step of what is due. Returns when the next is. */
static usec_t work(struct bridge *bridge)
{
    if (bridge->mirror.client.stop_signal)
        return 0;
    if (load_is_due(bridge))
        load_board(bridge);
    if (bridge->ready && bridge->mirror.present) {
        int result = client_now() >= bridge->announce_at ? announce(bridge)
                                                         : publisher_update(&bridge->publisher);
        if (result < 0)
            miss_daemon(bridge, result);
    }
    if (load_is_due(bridge))
        return 0;
    if (!bridge->ready || !bridge->mirror.present)
        return bridge->load_at;

    usec_t update_at = publisher_deadline(&bridge->publisher);
    return MIN(bridge->announce_at, update_at);
}

static int loop(struct bridge *bridge)
{
    struct client *client = &bridge->mirror.client;

    for (;;) {
        usec_t work_at = work(bridge), broker_at = broker_deadline(bridge->broker);

        /* The wait for any call's reply may have caught the signal. */
        if (client->stop_signal)
            return 0;

        int result = client_wait(client, broker_fd(bridge->broker), MIN(work_at, broker_at));
        if (result < 0 && (!client->daemon_gone || sd_bus_is_open(client->bus) <= 0))
            return result;
        /* While there is work, the wait returns for the bus without a look at the broker. */
        if (result > 0 || !work_at || client_now() >= broker_at)
            broker_run(bridge->broker);
    }
}

int bridge_run(const struct settings *settings, bool user_bus)
{
    static const struct broker_events events = {on_connected, on_fetched, on_message, on_lost};
    static const int stop_signals[] = {SIGINT, SIGTERM};
    AUTO_FREE char *status_topic = xasprintf("ledd/%s/status", settings->id);
    AUTO_FREE char *error_topic = xasprintf("ledd/%s/error", settings->id);
    struct bridge bridge = {settings, .status_topic = status_topic, .error_topic = error_topic,
                            .load_at = NEVER, .announce_at = NEVER};
    struct client *client = &bridge.mirror.client;

    int result = mirror_open(&bridge.mirror, settings, user_bus);
    if (result >= 0)
        result = client_catch_signals(client, stop_signals, ARRAY_SIZE(stop_signals));
    if (result >= 0)
        bridge.broker = broker_new(settings, status_topic, &events, &bridge);
    if (result >= 0 && !bridge.broker)
        result = error_set(&client->error, errno, "cannot watch a socket: %s", strerror(errno));
    publisher_init(&bridge.publisher, bridge.broker, &bridge.mirror);
    if (result >= 0)
        result = loop(&bridge);
    if (result < 0)
        log_line(LOG_ERR, "ledd-mqtt: %s", client->error.text);

    broker_free(bridge.broker);
    publisher_clear(&bridge.publisher);
    mirror_close(&bridge.mirror);
    return result < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
