/* Cuts a file of raw frames into frames, at a given rate or as they come, and keeps the latest. */
#pragma once

#include "protocol/base.h"

struct raw_frames {
    int fd;
    size_t size;     /* of a frame */
    double period;   /* from one frame to the next, in microseconds; 0 for no waiting */
    double due;      /* the next frame is not read before this moment */
    uint8_t *latest; /* dark before the first frame */
    uint8_t *next;
    size_t filled; /* bytes of `next` */
    uint64_t count;
    bool ended;
};

void raw_frames_init(struct raw_frames *frames, int fd, size_t size, double period);
void raw_frames_clear(struct raw_frames *frames);
/*
 * Reads the frames that are due and have arrived, and does not block. Returns 1 if `latest` is new,
 * else 0, or a negative errno.
 */
int raw_frames_read(struct raw_frames *frames);
/* Whether the file can be read without waiting. */
bool raw_frames_ready(const struct raw_frames *frames);
