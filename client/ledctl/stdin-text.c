/*
 * `text NAME -` and `scroll NAME -`: a request for each line of standard input. Such a pipe may run
 * for months, so it outlives a restart of the daemon.
 */
#include "client/ledctl/stdin-text.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/ledctl/lines.h"
#include "client/ledctl/offline.h"
#include "client/ledctl/outcome.h"

/* How long the last lines of an input that has ended wait for the daemon to come back. */
#define RESTART_PATIENCE (10 * SECOND)

struct feed {
    struct cli *cli;
    const char *display;
    bool wait;
    struct lines lines;
    char text[LIMIT_TEXT_BYTES + 1]; /* the latest good line */
    struct effect effect;            /* points to `text` */
    bool pending;                    /* `text` has yet to be shown */
    struct request request;
    usec_t give_up_at;
    bool skipped_a_line;
};

/* A line must replace the line before, but the daemon gives each such request a new layer. */
static int name_layer(struct feed *feed)
{
    struct options *options = &feed->effect.options;

    if (!options->count && !options->timeout_ms && !options->hold)
        return 0;
    return cli_name_layer(feed->cli, "stdin", options);
}

static void skip_line(struct feed *feed)
{
    cli_warn("skipped line %zu: %s", feed->lines.number, feed->cli->error->text);
    feed->skipped_a_line = true;
}

/* Returns whether there was a line. One bad line in a log must not end the ticker. */
static bool take_line(struct feed *feed)
{
    struct effect candidate = feed->effect;

    int result = lines_take(&feed->lines, &candidate.text, feed->cli->error);
    if (result == 0)
        return false;
    if (result < 0 || effect_check(&candidate, feed->cli->error) < 0) {
        skip_line(feed);
    } else if (candidate.kind == EFFECT_TEXT || candidate.text[strspn(candidate.text, " \t")]) {
        copy_text(feed->text, sizeof(feed->text), candidate.text);
        feed->pending = true;
    }
    return true;
}

static int send_line(struct feed *feed, struct request *previous)
{
    struct cli *cli = feed->cli;
    struct request request;

    /* `feed->request` still catches the previous line's Finished while this call is in flight. */
    int result = request_show(cli->client, &request, feed->display, &feed->effect);
    if (result < 0)
        return result;
    *previous = feed->request;
    feed->request = request;
    return cli->status == STATUS_OFFLINE ? 0 : offline_check(cli, LEDD_OUTPUT, feed->display);
}

static int scroll_line(struct feed *feed)
{
    int result = send_line(feed, &(struct request){0});
    if (result >= 0)
        result = request_wait(feed->cli->client, &feed->request);
    if (result < 0)
        return result;
    if (!feed->request.reason[0])
        return outcome_abandon(feed->cli, &feed->request);
    outcome_write_json(feed->cli, &feed->request);
    return 0;
}

/* With --wait, a line is reported with its reason, and so only when the next line replaces it. */
static int replace_line(struct feed *feed)
{
    struct request previous = {0};

    int result = send_line(feed, &previous);
    if (feed->wait && previous.id) {
        if (!previous.reason[0])
            copy_text(previous.reason, sizeof(previous.reason), "replaced");
        outcome_write_json(feed->cli, &previous);
    } else if (!feed->wait && result >= 0) {
        outcome_write_json(feed->cli, &feed->request);
    }
    return result;
}

static int show_line(struct feed *feed)
{
    int result = feed->effect.kind == EFFECT_SCROLL ? scroll_line(feed) : replace_line(feed);

    if (result < 0 && result != -EILSEQ)
        return result;
    if (result < 0)
        skip_line(feed);
    feed->pending = false;
    feed->give_up_at = NEVER;
    return 0;
}

static int read_more(struct feed *feed)
{
    int result = client_wait(feed->cli->client, STDIN_FILENO, NEVER);
    if (result <= 0)
        return result;
    result = lines_fill(&feed->lines, STDIN_FILENO);
    if (result < 0)
        return error_set(feed->cli->error, -result, "cannot read standard input: %s",
                         strerror(-result));
    return 0;
}

/* Whether nothing more will be written to standard input, though some of it may be unread. */
static bool writer_is_done(const struct feed *feed)
{
    struct stat file;

    return feed->lines.ended || poll(&(struct pollfd){STDIN_FILENO}, 1, 0) > 0 ||
           (fstat(STDIN_FILENO, &file) == 0 && S_ISREG(file.st_mode));
}

static int await_daemon(struct feed *feed)
{
    usec_t now = client_now();

    if (feed->give_up_at == NEVER && writer_is_done(feed))
        feed->give_up_at = now + RESTART_PATIENCE;
    if (now >= feed->give_up_at)
        return error_set(feed->cli->error, ENOTCONN,
                         "the input has ended and ledd has not come back; line %zu was not shown",
                         feed->lines.number);
    return client_wait(feed->cli->client, -1, now + SECOND);
}

/* The next daemon may not have the line that showed. A line with an end is not shown twice. */
static void survive_restart(struct feed *feed)
{
    const struct options *options = &feed->effect.options;
    bool endless = !options->count && !options->timeout_ms;
    bool awaited = (feed->wait || options->hold) && !feed->request.reason[0];

    cli_warn("ledd has stopped; the input will show again once it is back");
    feed->cli->client->daemon_gone = false;
    if (feed->request.id && (endless || awaited))
        feed->pending = true;
}

/* While the daemon is away, a text reads on and keeps the latest line. A scroll must skip none. */
static int show_lines(struct feed *feed)
{
    struct client *client = feed->cli->client;

    while (!client->stop_signal) {
        bool may_read = !feed->pending || feed->effect.kind == EFFECT_TEXT;
        int result;

        if (feed->pending && !client->daemon_away)
            result = show_line(feed);
        else if (may_read && take_line(feed))
            continue;
        else if (may_read && !feed->lines.ended)
            result = read_more(feed);
        else if (feed->pending)
            result = await_daemon(feed);
        else
            return 0;

        if (result < 0 && !client_lost_daemon(client, result))
            return result;
        if (result < 0)
            survive_restart(feed);
    }
    return 0;
}

/* The last line of a text is a request like any other, to hold or to wait for. */
static int await_last_line(struct feed *feed)
{
    struct cli *cli = feed->cli;
    bool hold = feed->effect.options.hold;
    bool showing = feed->effect.kind == EFFECT_TEXT && feed->request.id && !feed->pending;

    if (showing && feed->wait)
        return outcome_await(cli, &feed->request, true, hold);

    int result = showing && hold ? request_wait(cli->client, &feed->request) : 0;
    cli->interrupted = cli->client->stop_signal && !hold;
    return result;
}

int stdin_text_show(struct cli *cli, const char *display, const struct effect *effect, bool wait)
{
    struct feed feed = {cli, display, wait, .effect = *effect, .give_up_at = NEVER};
    struct options *options = &feed.effect.options;

    feed.effect.text = feed.text;
    if (effect->kind == EFFECT_SCROLL && !options->count) {
        options->count = 1;
        options->given |= BIT(OPTION_COUNT);
    }

    int result = outcome_listen(cli, &feed.request);
    if (result >= 0)
        result = name_layer(&feed);
    if (result >= 0)
        result = show_lines(&feed);
    if (result >= 0 && !cli->interrupted)
        result = await_last_line(&feed);
    if (feed.skipped_a_line)
        cli->status = STATUS_FAILED;
    return result;
}
