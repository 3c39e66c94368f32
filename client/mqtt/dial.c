/* Makes a libmosquitto client from the settings, and connects it in a thread. */
#include "client/mqtt/dial.h"

#include <mqtt_protocol.h>
#include <netdb.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#define SYSTEM_CERTIFICATES "/etc/ssl/certs"
#define HURRY_SIGNAL SIGUSR1
#define ABANDON_WAIT_S 2

struct dial {
    struct mosquitto *client;
    mosquitto_property *properties;
    char *host;
    int port;
    pthread_t thread;
    int done_fd;
    atomic_bool released; /* by the thread or by dial_abandon(); whichever is second frees */
    int result;
    struct error cause;
};

void dial_note_log(struct error *cause, int level, const char *line)
{
    static const struct {
        const char *logged, *advice;
    } known[] = {
        {"host name verification failed", "its certificate is for another host name"},
        {"certificate verify failed",
         "its certificate is not trusted; check ca-file, and this board's date"},
        {"certificate required", "it wants a client certificate; set cert-file and key-file"},
        {"unknown ca", "it does not trust the certificate in cert-file"},
        {"unexpected eof", CAUSE_CLOSED},
        {"Unable to load CA", "ca-file has no certificate in PEM"},
        {"Unable to load client cert", "cert-file has no certificate in PEM"},
        {"Unable to load client key", "key-file is not cert-file's key, in PEM with no passphrase"},
    };

    if (level != MOSQ_LOG_ERR || *cause->text)
        return;
    for (size_t i = 0; i < ARRAY_SIZE(known); i++)
        if (strstr(line, known[i].logged))
            line = known[i].advice;
    error_set(cause, EIO, "%s", line);
}

void dial_note_result(struct error *cause, int result)
{
    if (*cause->text)
        return;
    if (result == MOSQ_ERR_EAI)
        error_set(cause, EIO, "cannot look up the host (%s)", gai_strerror(errno));
    else if (result == MOSQ_ERR_KEEPALIVE || (result == MOSQ_ERR_ERRNO && errno == EINTR))
        error_set(cause, EIO, "it does not answer");
    else if (result == MOSQ_ERR_SUCCESS || result == MOSQ_ERR_CONN_LOST ||
             (result == MOSQ_ERR_ERRNO && errno == EPROTO))
        error_set(cause, EIO, CAUSE_CLOSED);
    else
        error_set(cause, EIO, "%s", mosquitto_strerror(result));

    size_t length = strlen(cause->text);
    if (length && cause->text[length - 1] == '.')
        cause->text[length - 1] = '\0';
}

static void on_log(struct mosquitto *client, void *data, int level, const char *line)
{
    dial_note_log(&((struct dial *)data)->cause, level, line);
}

/* Without this, OpenSSL would ask at the terminal for the passphrase of an encrypted key. */
static int no_passphrase(char *buffer, int size, int for_writing, void *data)
{
    return 0;
}

static int configure(struct dial *dial, const struct settings *settings, int protocol,
                     const char *will_topic)
{
    struct mosquitto *client = dial->client;

    mosquitto_log_callback_set(client, on_log);
    mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION, protocol);
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);

    int result = mosquitto_will_set(client, will_topic, strlen("offline"), "offline", 0, true);
    if (!result && protocol == MQTT_PROTOCOL_V5)
        result = mosquitto_property_add_int32(&dial->properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
                                              LIMIT_PACKET_BYTES);
    if (!result && settings->username)
        result = mosquitto_username_pw_set(client, settings->username, settings->password);
    /* libmosquitto then checks the certificate's chain and its host name. */
    if (!result && settings->tls)
        result = mosquitto_tls_set(client, settings->ca_file,
                                   settings->ca_file ? NULL : SYSTEM_CERTIFICATES,
                                   settings->cert_file, settings->key_file, no_passphrase);
    if (result == MOSQ_ERR_INVAL && settings->tls)
        error_set(&dial->cause, EIO, "cannot read ca-file, cert-file or key-file any more");
    return result;
}

static void dial_free(struct dial *dial)
{
    mosquitto_destroy(dial->client);
    mosquitto_property_free_all(&dial->properties);
    if (dial->done_fd >= 0)
        close(dial->done_fd);
    free(dial->host);
    free(dial);
}

static void *run(void *data)
{
    struct dial *dial = data;

    dial->result = mosquitto_connect_bind_v5(dial->client, dial->host, dial->port, KEEP_ALIVE_S,
                                             NULL, dial->properties);
    if (dial->result)
        dial_note_result(&dial->cause, dial->result);
    eventfd_write(dial->done_fd, 1);
    if (atomic_exchange(&dial->released, true))
        dial_free(dial);
    return NULL;
}

static void on_hurry(int number)
{
}

struct dial *dial_start(const struct settings *settings, int protocol, const char *will_topic,
                        struct error *error)
{
    AUTO_FREE char *client_id = xasprintf("ledd-%s", settings->id);
    struct dial *dial = xcalloc(1, sizeof(*dial));

    /* Without SA_RESTART, the signal makes connect() fail. */
    sigaction(HURRY_SIGNAL, &(struct sigaction){.sa_handler = on_hurry}, NULL);
    dial->host = xstrdup(settings->host);
    dial->port = settings->port;
    dial->done_fd = eventfd(0, EFD_CLOEXEC);
    if (dial->done_fd >= 0)
        dial->client = mosquitto_new(client_id, true, dial);

    int result = dial->client ? configure(dial, settings, protocol, will_topic) : MOSQ_ERR_ERRNO;
    if (!result) {
        errno = pthread_create(&dial->thread, NULL, run, dial);
        if (!errno)
            return dial;
        result = MOSQ_ERR_ERRNO;
    }
    dial_note_result(&dial->cause, result);
    *error = dial->cause;
    dial_free(dial);
    return NULL;
}

int dial_fd(const struct dial *dial)
{
    return dial->done_fd;
}

void dial_hurry(struct dial *dial)
{
    pthread_kill(dial->thread, HURRY_SIGNAL);
}

struct mosquitto *dial_finish(struct dial *dial, struct error *error)
{
    struct mosquitto *client = NULL;

    pthread_join(dial->thread, NULL);
    if (!dial->result) {
        client = dial->client;
        dial->client = NULL;
        mosquitto_log_callback_set(client, NULL);
    }
    *error = dial->cause;
    dial_free(dial);
    return client;
}

/*
 * exit() tears OpenSSL down, so a thread that is using OpenSSL must end first. One that outlasts
 * the wait is stuck in a lookup or in connect(), which come before any TLS.
 */
void dial_abandon(struct dial *dial)
{
    struct timespec deadline;

    dial_hurry(dial);
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += ABANDON_WAIT_S;
    if (pthread_timedjoin_np(dial->thread, NULL, &deadline) != 0)
        pthread_detach(dial->thread);
    if (atomic_exchange(&dial->released, true))
        dial_free(dial);
}
