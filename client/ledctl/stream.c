/*
 * The command `stream`: raw frames from standard input to a display. They go through the socket of
 * Display.Stream, or where the bus cannot carry a socket, as one Draw after another.
 */
#include <inttypes.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "client/ledctl/display.h"
#include "client/ledctl/handlers.h"
#include "client/ledctl/offline.h"
#include "client/ledctl/outcome.h"
#include "client/ledctl/raw-frames.h"
#include "protocol/units.h"

#define FPS_MIN 0.01
#define FPS_MAX 1000
/* How long to wait when the socket is full. */
#define RETRY_TIME (10 * MSEC)

struct player {
    struct cli *cli;
    const char *display;
    struct raw_frames frames;
    bool pending;          /* the latest frame has yet to be sent */
    struct effect drawing; /* the frames' shape and the options; borrows its pixels */
    struct request request;
    int socket;      /* -1 where frames are drawn */
    usec_t deadline; /* of the timeout, or NEVER */
};

static void player_clear(struct player *player)
{
    raw_frames_clear(&player->frames);
    if (player->socket >= 0)
        close(player->socket);
}

static bool is_over(const struct player *player)
{
    return player->request.reason[0] || player->cli->client->stop_signal;
}

static int draw_frame(struct player *player)
{
    struct client *client = player->cli->client;
    struct request request;

    if (player->deadline != NEVER) {
        usec_t left = player->deadline - client_now();
        if (left <= 0 && player->request.id)
            return request_wait(client, &player->request);
        player->drawing.options.timeout_ms = (uint32_t)MAX((left + MSEC - 1) / MSEC, 1);
    }
    player->drawing.pixels = player->frames.latest;
    player->pending = false;

    /* `player->request` still catches the previous frame's Finished while this call is in flight.
     */
    int result = request_show(client, &request, player->display, &player->drawing);
    if (result < 0)
        return result;
    if (player->request.reason[0] && strcmp(player->request.reason, "replaced") != 0)
        return request_cancel(client, request.id);
    player->request = request;
    return 0;
}

static int send_frame(struct player *player)
{
    struct client *client = player->cli->client;

    if (player->socket < 0)
        return draw_frame(player);
    if (send(player->socket, player->frames.latest, player->frames.size,
             MSG_DONTWAIT | MSG_NOSIGNAL) >= 0) {
        player->pending = false;
        return 0;
    }
    if (errno == EAGAIN)
        return client_wait(client, -1, client_now() + RETRY_TIME);
    /* ledd has closed its end, and says why on the bus. */
    if (errno == EPIPE || errno == ECONNRESET)
        return request_wait(client, &player->request);
    return error_set(player->cli->error, errno, "cannot send a frame of %zu bytes: %s",
                     player->frames.size, strerror(errno));
}

static int read_frames(struct player *player)
{
    struct raw_frames *frames = &player->frames;
    bool starved = !raw_frames_ready(frames);

    int result = client_wait(player->cli->client, frames->fd, NEVER);
    /* A late input is not caught up with, whereas a slow display skips frames. */
    if (starved)
        frames->due = MAX(frames->due, (double)client_now());
    if (result <= 0)
        return result;

    result = raw_frames_read(frames);
    if (result < 0)
        return error_set(player->cli->error, -result, "cannot read standard input: %s",
                         strerror(-result));
    player->pending = result;
    return 0;
}

static int play(struct player *player)
{
    int result = 0;

    while (result >= 0 && !is_over(player)) {
        if (player->pending)
            result = send_frame(player);
        else if (client_now() < (usec_t)player->frames.due)
            result = client_wait(player->cli->client, -1, (usec_t)player->frames.due);
        else if (!player->frames.ended)
            result = read_frames(player);
        else
            break;
    }
    return result;
}

/* Each frame is a held request that replaces the one before. The first is dark, as a stream is. */
static int start_drawing(struct player *player)
{
    struct options *options = &player->drawing.options;

    options->hold = true;
    options->given |= BIT(OPTION_HOLD) | BIT(OPTION_CHANNELS);
    if (options->timeout_ms)
        player->deadline = client_now() + options->timeout_ms * MSEC;

    int result = cli_name_layer(player->cli, "stream", options);
    return result < 0 ? result : draw_frame(player);
}

static int start(struct player *player)
{
    struct cli *cli = player->cli;
    const struct options *options = &player->drawing.options;

    int result = outcome_listen(cli, &player->request);
    if (result >= 0 && (cli->client->host || sd_bus_can_send(cli->client->bus, 'h') <= 0))
        result = start_drawing(player);
    else if (result >= 0)
        result = request_stream(cli->client, &player->request, player->display, options->channels,
                                options, &player->socket);
    return result < 0 ? result : offline_check(cli, LEDD_OUTPUT, player->display);
}

/* Ends the layer, and waits until it has gone. */
static int stop(struct player *player)
{
    if (player->socket >= 0) {
        shutdown(player->socket, SHUT_WR);
        return request_wait(player->cli->client, &player->request);
    }

    int result = request_cancel(player->cli->client, player->request.id);
    copy_text(player->request.reason, sizeof(player->request.reason), "completed");
    return result;
}

static int refuse_partial_frame(const struct player *player)
{
    const struct effect *drawing = &player->drawing;

    return error_set(player->cli->error, EBADMSG,
                     "the input ended %zu bytes into frame %" PRIu64 "; \"%s\" takes frames of %zu "
                     "bytes, which ffmpeg makes with -s %" PRIu32 "x%" PRIu32 " -pix_fmt %s",
                     player->frames.filled, player->frames.count + 1, player->display,
                     player->frames.size, drawing->width, drawing->height,
                     drawing->options.channels == 1 ? "gray" : "rgb24");
}

static int finish(struct player *player, bool wait, bool hold)
{
    struct cli *cli = player->cli;
    bool partial = player->frames.ended && player->frames.filled;
    int result = 0;

    if (!is_over(player))
        result = hold && !partial ? request_wait(cli->client, &player->request) : stop(player);
    if (result < 0)
        return result;
    /* The layer goes when ledctl does. A signal is the normal end of --hold. */
    cli->interrupted = !player->request.reason[0] && !hold;
    if (strcmp(player->request.reason, "bad-frame") == 0)
        return error_set(cli->error, EBADMSG, "the size of \"%s\" has changed; start again",
                         player->display);
    if (player->request.reason[0])
        outcome_report(cli, &player->request, wait);
    return partial ? refuse_partial_frame(player) : 0;
}

static int parse_period(struct cli *cli, const struct invocation *invocation, double *period)
{
    const char *text = invocation_flag(invocation, "--fps");
    double fps;

    if (!text)
        return 0;

    int result = decimal_parse(text, FPS_MIN, FPS_MAX, &fps, cli->error);
    if (result < 0)
        return cli_misused(cli, error_prefix(cli->error, result, "option \"fps\""));
    *period = SECOND / fps;
    return 0;
}

int run_stream(struct cli *cli, const struct invocation *invocation)
{
    CLEANUP(player_clear)
    struct player player = {cli, invocation->name, .drawing = {.kind = EFFECT_DRAW, .n_frames = 1},
                            .socket = -1, .deadline = NEVER};
    struct options *options = &player.drawing.options;
    struct fitting fitting = {0};
    double period = 0;
    bool wait;

    int result = invocation_options(cli, invocation, options, &wait);
    if (result >= 0)
        result = parse_period(cli, invocation, &period);
    if (result >= 0 && isatty(STDIN_FILENO))
        result = cli_misused(cli, error_set(cli->error, EINVAL,
                                            "stream reads raw frames from a pipe or a file, not "
                                            "from a terminal; see \"ledctl help stream\""));
    if (result >= 0)
        result = display_find_dots(cli, player.display, &fitting);
    if (result < 0)
        return result;

    bool hold = options->hold;
    options->channels = invocation_flag(invocation, "--gray") ? 1 : 3;
    player.drawing.width = fitting.display.width;
    player.drawing.height = fitting.display.height;
    raw_frames_init(&player.frames, STDIN_FILENO,
                    (size_t)player.drawing.width * player.drawing.height * options->channels,
                    period);
    result = start(&player);
    if (result < 0)
        return result;
    if (!wait)
        outcome_write_json(cli, &player.request);
    player.frames.due = (double)client_now();
    result = play(&player);
    return result < 0 ? result : finish(&player, wait, hold);
}
