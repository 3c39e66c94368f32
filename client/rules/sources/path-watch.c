#include "client/rules/sources/path-watch.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#define GOES (IN_DELETE_SELF | IN_MOVE_SELF)
/* A file that is removed or replaced while it is open only loses a link, which is IN_ATTRIB. */
#define FILE_CHANGES (GOES | IN_ATTRIB | IN_MODIFY | IN_CLOSE_WRITE)
#define NAME_COMES (IN_CREATE | IN_MOVED_TO)
#define NAME_GOES (IN_DELETE | IN_MOVED_TO)

/* Linux's headers have these only from 5.17 on. */
#define FUSE_MAGIC 0x65735546U
#define CIFS_MAGIC 0xff534d42U
#define SMB2_MAGIC 0xfe534d42U

/* A user may have only 128 instances of inotify, so all watches share one. It is never closed. */
static int inotify_fd = -1;
static struct path_watch **watches;
static size_t n_watches;

/* Whether files there change without a write on this machine. */
static bool changes_unseen(const char *path)
{
    static const uint32_t silent[] = {
        SYSFS_MAGIC,     PROC_SUPER_MAGIC, DEBUGFS_MAGIC, CGROUP_SUPER_MAGIC, CGROUP2_SUPER_MAGIC,
        NFS_SUPER_MAGIC, V9FS_MAGIC,       FUSE_MAGIC,    CIFS_MAGIC,         SMB2_MAGIC};
    struct statfs status;

    if (statfs(path, &status) < 0)
        return true;
    for (size_t i = 0; i < ARRAY_SIZE(silent); i++)
        if ((uint32_t)status.f_type == silent[i])
            return true;
    return false;
}

static void place(struct path_marks *marks, const char *path, uint32_t events)
{
    int mark = marks->count < PATH_MARKS_MAX
                   ? inotify_add_watch(inotify_fd, path, events | IN_MASK_ADD | IN_DONT_FOLLOW)
                   : -1;

    if (mark >= 0)
        marks->marks[marks->count++] = mark;
    else
        marks->deaf = true;
}

/* A folder that is in use tells nothing of its removal, so the folder above must. */
static void place_wide_marks(struct path_marks *marks, const char *folder)
{
    AUTO_FREE char *above = xasprintf("%s/..", folder);
    size_t narrow = marks->count;

    place(marks, above, NAME_GOES);
    if (*marks->awaited)
        place(marks, folder, NAME_COMES);
    marks->n_wide = marks->count - narrow;
}

/* Gives the link's target, followed by `rest`. An absolute target takes `folder` back to /. */
static char *follow_link(const char *link, char *folder, const char *rest)
{
    char target[PATH_MAX] = "";

    if (readlink(link, target, sizeof(target) - 1) > 0 && *target == '/')
        folder[1] = '\0';
    return xasprintf("%s/%s", target, rest ? rest : "");
}

void path_marks_place(struct path_marks *marks, const char *path)
{
    AUTO_FREE char *folder = xstrdup("/"); /* has no link in it */
    AUTO_FREE char *names = xstrdup(path);
    struct stat status = {0};

    for (char *rest = names; rest && !marks->deaf;) {
        const char *name = strsep(&rest, "/");
        if (!*name)
            continue;

        AUTO_FREE char *next = xasprintf("%s/%s", folder, name);
        if (lstat(next, &status) < 0) {
            marks->deaf = errno != ENOENT;
            copy_text(marks->awaited, sizeof(marks->awaited), name);
            break;
        }
        place(marks, next,
              S_ISREG(status.st_mode)   ? FILE_CHANGES
              : S_ISDIR(status.st_mode) ? GOES
                                        : GOES | IN_ATTRIB);
        if (S_ISLNK(status.st_mode)) {
            rest = follow_link(next, folder, rest);
            free(names);
            names = rest;
        } else {
            free(folder);
            folder = xstrdup(next);
        }
    }
    if (*marks->awaited || S_ISDIR(status.st_mode))
        place_wide_marks(marks, folder);
    marks->deaf |= changes_unseen(folder);
}

static bool has_mark(const struct path_marks *marks, int mark, bool wide)
{
    for (size_t i = wide ? marks->count - marks->n_wide : 0; i < marks->count; i++)
        if (marks->marks[i] == mark)
            return true;
    return false;
}

/*
 * The events of a mark can only be added to. So a wide mark is removed once nobody needs it wide,
 * even if other paths lead through its folder: IN_IGNORED then makes their watches place it anew.
 */
static void release_marks(const struct path_marks *old)
{
    for (size_t i = 0; i < old->count; i++) {
        int mark = old->marks[i];
        bool needed = false;

        for (size_t j = n_watches; !needed && j-- > 0;)
            needed = has_mark(&watches[j]->marks, mark, i >= old->count - old->n_wide);
        if (!needed)
            inotify_rm_watch(inotify_fd, mark);
    }
}

bool path_watch_adopt(struct path_watch *watch, const struct path_marks *marks)
{
    struct path_marks old = watch->marks;

    if (old.count == marks->count && strcmp(old.awaited, marks->awaited) == 0 &&
        memcmp(old.marks, marks->marks, sizeof(old.marks)) == 0)
        return false;
    watch->marks = *marks;
    release_marks(&old);
    return true;
}

static bool concerns(const struct inotify_event *event, const struct path_marks *marks)
{
    if (event->mask & IN_Q_OVERFLOW)
        return true;
    if (event->len)
        return has_mark(marks, event->wd, true) &&
               ((event->mask & IN_ISDIR) || strcmp(event->name, marks->awaited) == 0);
    return has_mark(marks, event->wd, false);
}

static int on_events(sd_event_source *source, int fd, uint32_t events, void *unused)
{
    char buffer[4096] __attribute__((aligned(__alignof__(struct inotify_event))));
    ssize_t size = read(fd, buffer, sizeof(buffer));

    for (ssize_t at = 0; at < size;) {
        const struct inotify_event *event = (const void *)(buffer + at);

        for (size_t i = 0; i < n_watches; i++)
            if (concerns(event, &watches[i]->marks))
                watches[i]->changed(watches[i]);
        at += (ssize_t)(sizeof(*event) + event->len);
    }
    return 0;
}

static int on_mounts(sd_event_source *source, int fd, uint32_t events, void *unused)
{
    for (size_t i = 0; i < n_watches; i++)
        watches[i]->changed(watches[i]);
    return 0;
}

void path_watch_start(struct path_watch *watch, sd_event *event)
{
    static bool started;

    *APPEND(watches, n_watches) = watch;
    if (started)
        return;
    started = true;

    /* If inotify is not to be had, no mark can be placed, and every path is polled. */
    inotify_fd = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
    if (inotify_fd >= 0)
        sd_event_add_io(event, NULL, inotify_fd, EPOLLIN, on_events, NULL);

    /* Each mount and unmount raises EPOLLPRI on this file. */
    int mounts_fd = open("/proc/self/mountinfo", O_RDONLY | O_CLOEXEC);
    if (mounts_fd >= 0)
        sd_event_add_io(event, NULL, mounts_fd, EPOLLPRI, on_mounts, NULL);
}

void path_watch_stop(struct path_watch *watch)
{
    for (size_t i = 0; i < n_watches; i++)
        if (watches[i] == watch)
            watches[i] = watches[--n_watches];
    release_marks(&watch->marks);
}
