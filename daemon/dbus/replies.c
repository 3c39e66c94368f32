#include "daemon/dbus/replies.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/device/fence.h"
#include "daemon/util/worker.h"

/* A call is promised its reply within 250 ms, and a hanging bus is noticed before this. */
#define REPLY_PATIENCE (JOB_STALL_TIME + 20 * MSEC)
/* Beyond this many waiting calls, the oldest are answered at once: a flood must not grow the
 * daemon. */
#define REPLIES_MAX 256

struct pending_reply {
    sd_bus_message *call;
    uint32_t id;
    int socket; /* or -1 */
    struct fence fence;
    usec_t deadline;
};

struct pending_finish {
    uint32_t id;
    const char *reason;
};

int reply_with_socket_when_shown(struct server *server, sd_bus_message *call, uint32_t id,
                                 int socket)
{
    struct fence fence = fence_new(&server->core->devices);

    if (sd_bus_message_get_expect_reply(call))
        *APPEND(server->replies, server->n_replies) = (struct pending_reply){
            sd_bus_message_ref(call), id, socket, fence, core_now(server->core) + REPLY_PATIENCE};
    else if (socket >= 0)
        close(socket);
    server->core_changed = true;
    return 1;
}

int reply_when_shown(struct server *server, sd_bus_message *call, uint32_t id)
{
    return reply_with_socket_when_shown(server, call, id, -1);
}

int reply_refusal(sd_bus_error *reply, int result, const struct error *error)
{
    const char *name = result == -ENOBUFS  ? SD_BUS_ERROR_LIMITS_EXCEEDED
                       : result == -ENOMEM ? SD_BUS_ERROR_NO_MEMORY
                                           : SD_BUS_ERROR_INVALID_ARGS;

    return sd_bus_error_set(reply, name, error->text);
}

void replies_finished(void *context, uint32_t id, const char *reason)
{
    struct server *server = context;

    *APPEND(server->finishes, server->n_finishes) = (struct pending_finish){id, reason};
}

static void send_reply(const struct pending_reply *reply)
{
    if (reply->socket < 0) {
        sd_bus_reply_method_return(reply->call, reply->id ? "u" : NULL, reply->id);
    } else {
        int r = sd_bus_reply_method_return(reply->call, "uh", reply->id, reply->socket);
        if (r < 0)
            sd_bus_reply_method_errnof(reply->call, r, "cannot pass the stream's socket: %s",
                                       strerror(-r));
        close(reply->socket);
    }
    sd_bus_message_unref(reply->call);
}

static bool awaits_reply(const struct server *server, uint32_t id)
{
    for (size_t i = 0; i < server->n_replies; i++)
        if (server->replies[i].id == id)
            return true;
    return false;
}

static void send_finishes(struct server *server)
{
    size_t kept = 0;

    for (size_t i = 0; i < server->n_finishes; i++) {
        struct pending_finish finish = server->finishes[i];
        if (awaits_reply(server, finish.id))
            server->finishes[kept++] = finish;
        else
            sd_bus_emit_signal(server->bus, LEDD_ROOT_PATH, LEDD_MANAGER, "Finished", "us",
                               finish.id, finish.reason);
    }
    server->n_finishes = kept;
}

usec_t replies_send(struct server *server)
{
    usec_t now = server->n_replies ? core_now(server->core) : 0;
    size_t kept = 0;

    for (size_t i = 0; i < server->n_replies; i++) {
        const struct pending_reply *reply = &server->replies[i];
        if (now >= reply->deadline || server->n_replies - i > REPLIES_MAX ||
            fence_passed(&server->core->devices, reply->fence))
            send_reply(reply);
        else
            server->replies[kept++] = *reply;
    }
    server->n_replies = kept;
    send_finishes(server);
    return kept ? server->replies[0].deadline : NEVER;
}

void replies_flush(struct server *server)
{
    for (size_t i = 0; i < server->n_replies; i++)
        send_reply(&server->replies[i]);
    server->n_replies = 0;
    send_finishes(server);
    free(server->replies);
    free(server->finishes);
    server->replies = NULL;
    server->finishes = NULL;
}
