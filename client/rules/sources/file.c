/* The source `file`: the first line of a file. */
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/lib/client.h"
#include "client/rules/sources/looker.h"
#include "client/rules/sources/path-watch.h"
#include "client/rules/sources/types.h"

#define BLANKS " \t\r\v\f"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"
/* `echo 1 >FILE` empties the file first. An empty file counts if it is still so after this long. */
#define REWRITE_TIME (200 * MSEC)

struct file {
    struct watcher watcher;
    struct looker looker;
    struct path_watch path_watch;
    usec_t empty_counts_at;   /* 0 unless the last look found the file empty */
    struct timespec modified; /* at the last look */
};

struct findings {
    struct path_marks marks;
    int error;
    bool empty; /* a regular file with no bytes */
    struct timespec modified;
    char line[2 * LIMIT_RULE_VALUE_BYTES];
};

/* Reads until the first line is whole or `line` is full. */
static int read_line(const char *path, struct findings *findings)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    size_t size = 0;
    ssize_t got = fd < 0 ? -1 : 1;

    while (got > 0 && size < sizeof(findings->line) - 1 && !memchr(findings->line, '\n', size)) {
        got = read(fd, findings->line + size, sizeof(findings->line) - 1 - size);
        size += MAX(got, 0);
    }

    int error = got < 0 ? errno : 0;
    if (fd >= 0)
        close(fd);
    findings->empty = !error && !size;
    return error;
}

static void trim(char *line, size_t size)
{
    size_t end = strcspn(line, "\n");

    /* What follows the bytes that were read is unknown, so the line must count as too long. */
    if (end == size - 1)
        return;
    while (end && strchr(BLANKS, line[end - 1]))
        end--;
    line[end] = '\0';

    size_t start = strncmp(line, BYTE_ORDER_MARK, 3) == 0 ? 3 : 0;
    start += strspn(line + start, BLANKS);
    memmove(line, line + start, end - start + 1);
}

static void look(const char *path, void *context)
{
    struct findings *findings = context;
    struct stat status = {0};

    path_marks_place(&findings->marks, path);
    /* Opening a device or a pipe has effects, so of those only the presence counts. */
    if (stat(path, &status) < 0)
        findings->error = errno;
    else if (S_ISREG(status.st_mode))
        findings->error = read_line(path, findings);
    findings->modified = status.st_mtim;
    trim(findings->line, sizeof(findings->line));
}

/*
 * Whether the file is empty, but may be about to get its next value. Every look may miss the value
 * of a busy writer, so the wait starts again if the file has been written meanwhile.
 */
static bool awaits_rewrite(struct file *file, const struct findings *findings)
{
    const struct reading *last = &file->watcher.reading;
    bool had_value = file->watcher.known && !last->absent && *last->text;
    bool written = file->modified.tv_sec != findings->modified.tv_sec ||
                   file->modified.tv_nsec != findings->modified.tv_nsec;

    file->modified = findings->modified;
    if (!findings->empty)
        file->empty_counts_at = 0;
    else if (!file->empty_counts_at || (had_value && written))
        file->empty_counts_at = client_now() + REWRITE_TIME;
    return file->looker.began < file->empty_counts_at;
}

static void found(struct watcher *watcher, const void *context)
{
    struct file *file = CONTAINER_OF(watcher, struct file, watcher);
    const struct findings *findings = context;
    bool missing = findings->error == ENOENT || findings->error == ENOTDIR;
    usec_t interval = watcher->source.interval;
    struct reading reading = missing ? READING_MISSING : (struct reading){findings->line};

    if (!interval && (findings->marks.deaf || (findings->error && !missing)))
        interval = LOOK_INTERVAL_DEFAULT;
    if (interval)
        looker_ask(&file->looker, interval);
    if (path_watch_adopt(&file->path_watch, &findings->marks))
        looker_ask(&file->looker, 0);

    reading.interval = interval;
    if (awaits_rewrite(file, findings))
        looker_ask(&file->looker, file->empty_counts_at - client_now());
    else if (findings->error && !missing)
        watcher_report_problem(watcher, "cannot read %s: %s", watcher->source.name,
                               strerror(findings->error));
    else
        watcher_report(watcher, reading);
}

static void on_change(struct path_watch *watch)
{
    looker_ask(&CONTAINER_OF(watch, struct file, path_watch)->looker, 0);
}

static void start(struct watcher *watcher, const struct surroundings *surroundings)
{
    static const struct look_type type = {sizeof(struct findings), look, found};
    struct file *file = CONTAINER_OF(watcher, struct file, watcher);

    file->path_watch.changed = on_change;
    path_watch_start(&file->path_watch, surroundings->event);
    looker_start(&file->looker, &type, watcher, surroundings->event);
}

static void stop(struct watcher *watcher)
{
    struct file *file = CONTAINER_OF(watcher, struct file, watcher);

    looker_stop(&file->looker);
    path_watch_stop(&file->path_watch);
}

const struct watcher_type file_watcher = {sizeof(struct file), start, stop};
