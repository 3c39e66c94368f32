#include "daemon/dbus/streams.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/dbus/calls.h"
#include "daemon/dbus/replies.h"
#include "daemon/requests/stream.h"
#include "protocol/log.h"

/* A socket is read once in FRAME_TIME on average. After a pause, this many reads may come sooner.
 */
#define EARLY_READS 2
/* One read takes up to this many batches of this many frames: more than a socket usually holds. */
#define BATCHES_A_READ 16
#define FRAMES_A_BATCH 32

struct stream {
    struct stream *next;
    struct server *server;
    struct request *request;
    int fd;
    sd_event_source *readable, *rested; /* one of the two is enabled */
    usec_t next_read;
    uint8_t *frame;
};

static void stream_free(struct stream *stream)
{
    sd_event_source_disable_unref(stream->readable);
    sd_event_source_disable_unref(stream->rested);
    close(stream->fd);
    free(stream->frame);
    free(stream);
}

static bool writer_has_left(const struct stream *stream)
{
    return poll(&(struct pollfd){stream->fd, POLLRDHUP}, 1, 0) > 0;
}

/* Gives the reason for which a message that is no frame ends the stream. */
static const char *judge_message(const struct stream *stream, size_t length)
{
    const struct layer *layer = stream->request->layers[0];
    const struct output_config *display = layer->output->config;

    /* The end of the socket reads as an empty message does. */
    if (!length && writer_has_left(stream))
        return REASON_COMPLETED;
    log_line(LOG_WARNING,
             "%s: the stream of %s has ended, as it sent %zu bytes; a frame of %ux%u needs %zu",
             display->name, stream->request->owner, length, display->width, display->height,
             stream_frame_bytes(stream->request));
    return REASON_BAD_FRAME;
}

/* Shows the latest of the frames that wait. Returns why the stream is over, or NULL. */
static const char *read_frames(struct stream *stream)
{
    struct iovec room = {stream->frame, stream_frame_bytes(stream->request)};
    struct mmsghdr messages[FRAMES_A_BATCH];
    int count = FRAMES_A_BATCH;
    bool any = false;

    /* Each frame overwrites the one before. */
    for (size_t i = 0; i < FRAMES_A_BATCH; i++)
        messages[i] = (struct mmsghdr){.msg_hdr = {.msg_iov = &room, .msg_iovlen = 1}};
    for (unsigned batch = 0; batch < BATCHES_A_READ && count == FRAMES_A_BATCH; batch++) {
        count = recvmmsg(stream->fd, messages, FRAMES_A_BATCH, MSG_DONTWAIT | MSG_TRUNC, NULL);
        if (count < 0 && errno != EAGAIN && errno != EINTR)
            return REASON_DISCONNECTED;
        for (int i = 0; i < count; i++)
            if (messages[i].msg_len != room.iov_len)
                return judge_message(stream, messages[i].msg_len);
        any |= count > 0;
    }
    if (any)
        stream_show(&stream->server->core->requests, stream->request, stream->frame);
    return NULL;
}

static void take_frames(struct stream *stream, usec_t now)
{
    struct server *server = stream->server;
    const char *reason = read_frames(stream);

    stream->next_read = MAX(stream->next_read, now - EARLY_READS * FRAME_TIME) + FRAME_TIME;
    server->core_changed = true;
    if (reason)
        request_end(&server->core->requests, stream->request, reason);
}

static int on_readable(sd_event_source *source, int fd, uint32_t events, void *context)
{
    struct stream *stream = context;
    usec_t now = core_now(stream->server->core);

    if (now >= stream->next_read) {
        take_frames(stream, now);
        return 0;
    }
    sd_event_source_set_enabled(stream->readable, SD_EVENT_OFF);
    sd_event_source_set_time(stream->rested, (uint64_t)stream->next_read);
    return sd_event_source_set_enabled(stream->rested, SD_EVENT_ONESHOT);
}

static int on_rested(sd_event_source *source, uint64_t moment, void *context)
{
    struct stream *stream = context;

    sd_event_source_set_enabled(stream->readable, SD_EVENT_ON);
    take_frames(stream, core_now(stream->server->core));
    return 0;
}

static int watch_socket(struct stream *stream)
{
    sd_event *event = sd_bus_get_event(stream->server->bus);
    int r = sd_event_add_io(event, &stream->readable, stream->fd, EPOLLIN, on_readable, stream);

    /* An accuracy of 0 would mean 250 ms. */
    if (r >= 0)
        r = sd_event_add_time(event, &stream->rested, CLOCK_MONOTONIC, UINT64_MAX, 1, on_rested,
                              stream);
    return r < 0 ? r : sd_event_source_set_enabled(stream->rested, SD_EVENT_OFF);
}

/* A stream with no request yet, and the writer's end of its socket; or NULL. */
static struct stream *stream_new(struct server *server, int *writer, struct error *error)
{
    int fds[2];

    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, fds) < 0) {
        error_set(error, errno, "cannot make a socket for the stream: %s", strerror(errno));
        return NULL;
    }

    struct stream *stream = xcalloc(1, sizeof(*stream));
    *stream = (struct stream){.server = server, .fd = fds[0]};
    int r = watch_socket(stream);
    if (r < 0) {
        error_set(error, -r, "cannot watch the stream's socket: %s", strerror(-r));
        stream_free(stream);
        close(fds[1]);
        return NULL;
    }
    *writer = fds[1];
    return stream;
}

/* A message must fit in its sender's buffer whole. The kernel doubles what is asked for. */
static void make_room(int fd, size_t frame_bytes)
{
    int size = 0, wanted = (int)frame_bytes;

    if (getsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, &(socklen_t){sizeof(size)}) == 0 &&
        size < 2 * wanted)
        setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &wanted, sizeof(wanted));
}

int streams_open(sd_bus_message *call, void *context, sd_bus_error *reply)
{
    struct server *server = context;
    struct requests *requests = &server->core->requests;
    struct error error = {"an argument cannot be read"};
    struct options options;
    uint32_t channels, id = 0;
    int r = sd_bus_message_read(call, "u", &channels);

    if (r >= 0)
        r = call_read_options(call, &options, &error);
    if (r < 0)
        return reply_refusal(reply, r, &error);

    int writer = -1;
    struct stream *stream = stream_new(server, &writer, &error);
    if (!stream)
        return reply_refusal(reply, -ENOBUFS, &error);

    r = stream_submit(requests, output_at(server, sd_bus_message_get_path(call)), channels,
                      &options, call_sender(call), &id, &error);
    /* A timeout of a millisecond may have passed already. The socket is then closed at once. */
    stream->request = r < 0 ? NULL : request_find(requests, id);
    if (stream->request) {
        stream->frame = xcalloc(stream_frame_bytes(stream->request), 1);
        make_room(writer, stream_frame_bytes(stream->request));
        stream->next = server->streams;
        server->streams = stream;
    } else {
        stream_free(stream);
    }
    if (r >= 0)
        return reply_with_socket_when_shown(server, call, id, writer);
    close(writer);
    return reply_refusal(reply, r, &error);
}

void streams_close(void *context, uint32_t id)
{
    struct stream **place = &((struct server *)context)->streams;

    while (*place && (*place)->request->id != id)
        place = &(*place)->next;

    struct stream *stream = *place;
    if (stream) {
        *place = stream->next;
        stream_free(stream);
    }
}
