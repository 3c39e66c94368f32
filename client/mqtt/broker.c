/* Runs libmosquitto without its own loop, which would wake every second, and backs off. */
#include "client/mqtt/broker.h"

#include <mqtt_protocol.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "client/lib/client.h"
#include "protocol/log.h"

#define RETRY_FIRST (250 * MSEC)
#define RETRY_LAST (30 * SECOND)
/* A shorter connection counts as a failure, which slows two boards that fight over one id. */
#define STEADY_CONNECTION (10 * SECOND)
/* For each of the host's addresses to answer, and then for the broker to accept the login. */
#define PATIENCE (10 * SECOND)
/* For the name's lookup and all of its addresses together. */
#define DIAL_PATIENCE (60 * SECOND)

enum phase { PHASE_WAITING, PHASE_DIALLING, PHASE_LOGGING_IN, PHASE_CONNECTED };

struct broker {
    const struct settings *settings;
    const char *status_topic;
    const struct broker_events *events;
    void *data;

    enum phase phase;
    usec_t began;    /* this phase */
    usec_t deadline; /* of a phase before PHASE_CONNECTED */
    usec_t retry;    /* the next wait */
    struct dial *dial;
    struct mosquitto *client;
    int protocol;
    usec_t keep_alive, last_heard, last_spoke;

    int epoll_fd, watched_fd;
    uint32_t watched_events;
    struct error cause;  /* of the failure under way, or empty */
    struct error logged; /* the last cause in the log, which is not repeated */
};

/* `fd` -1 watches nothing. */
static void watch(struct broker *broker, int fd, uint32_t events)
{
    struct epoll_event event = {.events = events};

    if (fd == broker->watched_fd && events == broker->watched_events)
        return;
    if (broker->watched_fd >= 0)
        epoll_ctl(broker->epoll_fd, EPOLL_CTL_DEL, broker->watched_fd, NULL);
    if (fd >= 0)
        epoll_ctl(broker->epoll_fd, EPOLL_CTL_ADD, fd, &event);
    broker->watched_fd = fd;
    broker->watched_events = events;
}

static void watch_socket(struct broker *broker)
{
    watch(broker, mosquitto_socket(broker->client),
          EPOLLIN | (mosquitto_want_write(broker->client) ? EPOLLOUT : 0));
}

static void enter(struct broker *broker, enum phase phase, usec_t duration)
{
    broker->phase = phase;
    broker->began = client_now();
    broker->deadline = broker->began + duration;
}

static void hang_up(struct broker *broker)
{
    watch(broker, -1, 0);
    if (broker->dial)
        dial_abandon(broker->dial);
    mosquitto_destroy(broker->client);
    broker->dial = NULL;
    broker->client = NULL;
}

/* For a broker that hangs up early and gives no reason. */
static const char *advice(const struct broker *broker)
{
    if (strcmp(broker->cause.text, CAUSE_CLOSED) != 0)
        return "";
    if (broker->phase == PHASE_CONNECTED)
        return "; if this repeats, see that no other board has the same id";
    return broker->settings->tls
               ? "; check that this port has TLS, and takes this board's cert-file"
               : "; if this port has TLS, write mqtts://";
}

static void fail(struct broker *broker, int result)
{
    bool was_connected = broker->phase == PHASE_CONNECTED;
    bool was_steady = was_connected && client_now() - broker->began >= STEADY_CONNECTION;

    dial_note_result(&broker->cause, result);
    if (strcmp(broker->cause.text, broker->logged.text) != 0)
        log_line(LOG_WARNING, "%s: %s%s. Retrying.", broker->settings->broker, broker->cause.text,
                 was_steady ? "" : advice(broker));
    broker->logged = broker->cause;
    hang_up(broker);

    if (was_steady)
        broker->retry = RETRY_FIRST;
    /* Boards that lost one broker together should not all come back at once. */
    enter(broker, PHASE_WAITING, broker->retry - random() % (broker->retry / 4));
    broker->retry = MIN(2 * broker->retry, RETRY_LAST);
    if (was_connected)
        broker->events->lost(broker->data);
}

static void note_refusal(struct broker *broker, int code)
{
    bool v5 = broker->protocol == MQTT_PROTOCOL_V5;

    if (v5 && code == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION) {
        broker->protocol = MQTT_PROTOCOL_V311;
        error_set(&broker->cause, EIO, "it does not speak MQTT 5, so 3.1.1 comes next");
    } else if (code == MQTT_RC_NOT_AUTHORIZED || code == MQTT_RC_BAD_USERNAME_OR_PASSWORD ||
               code == CONNACK_REFUSED_NOT_AUTHORIZED ||
               code == CONNACK_REFUSED_BAD_USERNAME_PASSWORD) {
        error_set(&broker->cause, EIO, "it refuses the login; check username and password-file");
    } else {
        error_set(&broker->cause, EIO, "it refuses the connection (%s)",
                  v5 ? mosquitto_reason_string(code) : mosquitto_connack_string(code));
    }
}

/*
 * Each callback ends by clearing errno. libmosquitto would take a stray EAGAIN for the end of its
 * input, and leave messages in OpenSSL's buffer, for which the socket never becomes readable.
 */

static void on_connect(struct mosquitto *client, void *data, int code, int flags,
                       const mosquitto_property *properties)
{
    struct broker *broker = data;
    uint16_t keep_alive_s = KEEP_ALIVE_S;

    if (code) {
        note_refusal(broker, code);
        return;
    }
    mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE, &keep_alive_s, false);
    broker->keep_alive = (keep_alive_s ? keep_alive_s : KEEP_ALIVE_S) * SECOND;
    enter(broker, PHASE_CONNECTED, 0);
    broker->last_spoke = broker->began;
    broker->logged = (struct error){0};
    log_line(LOG_INFO, "%s: connected as %s", broker->settings->broker, broker->settings->id);
    broker->events->connected(broker->data);
    errno = 0;
}

static void on_subscribe(struct mosquitto *client, void *data, int id, int count, const int *codes)
{
    struct broker *broker = data;

    for (int i = 0; i < count; i++)
        if (codes[i] >= MQTT_RC_UNSPECIFIED)
            log_line(LOG_WARNING, "%s: it refuses a subscription; check its access list",
                     broker->settings->broker);
    errno = 0;
}

static void on_unsubscribe(struct mosquitto *client, void *data, int id)
{
    struct broker *broker = data;

    broker->events->fetched(broker->data);
    errno = 0;
}

static void on_message(struct mosquitto *client, void *data,
                       const struct mosquitto_message *message)
{
    struct broker *broker = data;

    broker->events->message(broker->data, message);
    errno = 0;
}

static void on_log(struct mosquitto *client, void *data, int level, const char *line)
{
    dial_note_log(&((struct broker *)data)->cause, level, line);
}

static void start_dial(struct broker *broker)
{
    broker->cause = (struct error){0};
    broker->dial =
        dial_start(broker->settings, broker->protocol, broker->status_topic, &broker->cause);
    if (!broker->dial) {
        fail(broker, MOSQ_ERR_UNKNOWN);
        return;
    }
    enter(broker, PHASE_DIALLING, PATIENCE);
    watch(broker, dial_fd(broker->dial), EPOLLIN);
}

static void finish_dial(struct broker *broker)
{
    watch(broker, -1, 0);
    broker->client = dial_finish(broker->dial, &broker->cause);
    broker->dial = NULL;
    if (!broker->client) {
        fail(broker, MOSQ_ERR_UNKNOWN);
        return;
    }
    mosquitto_user_data_set(broker->client, broker);
    mosquitto_log_callback_set(broker->client, on_log);
    mosquitto_connect_v5_callback_set(broker->client, on_connect);
    mosquitto_subscribe_callback_set(broker->client, on_subscribe);
    mosquitto_unsubscribe_callback_set(broker->client, on_unsubscribe);
    mosquitto_message_callback_set(broker->client, on_message);
    enter(broker, PHASE_LOGGING_IN, PATIENCE);
    watch_socket(broker);
}

static void hurry_dial(struct broker *broker)
{
    if (broker->deadline - broker->began >= DIAL_PATIENCE) {
        error_set(&broker->cause, EIO, "the host's name or its addresses give no answer");
        fail(broker, MOSQ_ERR_UNKNOWN);
        return;
    }
    dial_hurry(broker->dial);
    broker->deadline += PATIENCE;
}

static void serve_socket(struct broker *broker, uint32_t events)
{
    struct mosquitto *client = broker->client;
    int result = MOSQ_ERR_SUCCESS;

    /* Reading also takes a TLS handshake further, whichever way that waits. */
    if (events) {
        result = mosquitto_loop_read(client, 1);
        if (events & EPOLLIN)
            broker->last_heard = client_now();
    }
    if (!result && mosquitto_want_write(client)) {
        result = mosquitto_loop_write(client, 1);
        if (!mosquitto_want_write(client))
            broker->last_spoke = client_now();
    }
    if (!result && client_now() >= broker_deadline(broker)) {
        result =
            broker->phase == PHASE_CONNECTED ? mosquitto_loop_misc(client) : MOSQ_ERR_KEEPALIVE;
        broker->last_heard = broker->last_spoke = client_now();
    }
    /* libmosquitto overlooks a reset during the handshake, and would be called for ever. */
    bool reset = broker->phase == PHASE_LOGGING_IN && (events & EPOLLHUP);
    if (result || reset || mosquitto_socket(client) < 0)
        fail(broker, result);
    else
        watch_socket(broker);
}

void broker_run(struct broker *broker)
{
    struct epoll_event event = {0};
    bool due = client_now() >= broker_deadline(broker);

    epoll_wait(broker->epoll_fd, &event, 1, 0);
    if (broker->client)
        serve_socket(broker, event.events);
    else if (broker->dial && event.events)
        finish_dial(broker);
    else if (broker->dial && due)
        hurry_dial(broker);
    else if (due)
        start_dial(broker);
}

int broker_fd(const struct broker *broker)
{
    return broker->epoll_fd;
}

/* When connected, this is when libmosquitto sends a ping, or misses the answer to the last. */
usec_t broker_deadline(const struct broker *broker)
{
    if (broker->phase != PHASE_CONNECTED)
        return broker->deadline;
    /* A write outside broker_run() may have failed and closed the socket. */
    if (mosquitto_socket(broker->client) < 0)
        return 0;
    return MIN(broker->last_heard, broker->last_spoke) + broker->keep_alive;
}

/* A packet is written at once, except from a callback or to a full socket. */
static void note_queued(struct broker *broker)
{
    if (!mosquitto_want_write(broker->client))
        broker->last_spoke = client_now();
    watch_socket(broker);
}

void broker_publish(struct broker *broker, const char *topic, const char *payload, bool retain)
{
    if (broker->phase != PHASE_CONNECTED)
        return;

    int result =
        mosquitto_publish(broker->client, NULL, topic, (int)strlen(payload), payload, 0, retain);
    if (result == MOSQ_ERR_OVERSIZE_PACKET)
        log_line(LOG_WARNING, "%s: the %zu bytes for %s are more than it takes",
                 broker->settings->broker, strlen(payload), topic);
    if (!result)
        note_queued(broker);
}

void broker_subscribe(struct broker *broker, const char *filter)
{
    if (broker->phase != PHASE_CONNECTED)
        return;
    mosquitto_subscribe_v5(broker->client, NULL, filter, 0, MQTT_SUB_OPT_NO_LOCAL, NULL);
    note_queued(broker);
}

/* The broker takes packets in order, so the retained messages come before its second answer. */
void broker_fetch(struct broker *broker, char *const *filters, size_t count)
{
    if (broker->phase != PHASE_CONNECTED)
        return;
    mosquitto_subscribe_multiple(broker->client, NULL, (int)count, filters, 0, 0, NULL);
    mosquitto_unsubscribe_multiple(broker->client, NULL, (int)count, filters, NULL);
    note_queued(broker);
}

struct broker *broker_new(const struct settings *settings, const char *status_topic,
                          const struct broker_events *events, void *data)
{
    int epoll_fd = epoll_create1(EPOLL_CLOEXEC);
    if (epoll_fd < 0)
        return NULL;

    struct broker *broker = xcalloc(1, sizeof(*broker));
    *broker = (struct broker){settings,
                              status_topic,
                              events,
                              data,
                              .retry = RETRY_FIRST,
                              .protocol = MQTT_PROTOCOL_V5,
                              .epoll_fd = epoll_fd,
                              .watched_fd = -1};
    mosquitto_lib_init();
    return broker;
}

void broker_free(struct broker *broker)
{
    if (!broker)
        return;
    /* The broker sends the will in any case: as asked, or because the socket just closes. */
    if (broker->phase == PHASE_CONNECTED && broker->protocol == MQTT_PROTOCOL_V5)
        mosquitto_disconnect_v5(broker->client, MQTT_RC_DISCONNECT_WITH_WILL_MSG, NULL);
    hang_up(broker);
    close(broker->epoll_fd);
    free(broker);
}
