/*
 * Tells when what a path leads to may have changed: the file, or a folder, link or mount on the
 * way. While the file is there, nothing else in those folders wakes the loop.
 */
#pragma once

#include <limits.h>
#include <systemd/sd-event.h>

#include "protocol/base.h"

#define PATH_MARKS_MAX 64

/* The inotify watches along one path. */
struct path_marks {
    int marks[PATH_MARKS_MAX];
    size_t count;
    size_t n_wide;              /* the last so many marks also hear of names in their folders */
    char awaited[NAME_MAX + 1]; /* the name that the last folder on the path lacks, or empty */
    bool deaf;                  /* the kernel will not tell of every change, so poll */
};

struct path_watch {
    void (*changed)(struct path_watch *watch);
    struct path_marks marks;
};

void path_watch_start(struct path_watch *watch, sd_event *event);
/* Walks the path, which may block. Any thread may call this, with zeroed marks. */
void path_marks_place(struct path_marks *marks, const char *path);
/* Returns whether the marks are new, in which case an event at one of them may have been missed. */
bool path_watch_adopt(struct path_watch *watch, const struct path_marks *marks);
void path_watch_stop(struct path_watch *watch);
