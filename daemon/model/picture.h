/* What a display's dots show, still or moving. Several layers may share one picture. */
#pragma once

#include "daemon/model/effect-clock.h"
#include "daemon/model/scroll.h"
#include "daemon/model/time-text.h"
#include "daemon/model/wave.h"

enum picture_kind { PICTURE_STILL, PICTURE_FRAMES, PICTURE_SCROLL, PICTURE_WAVE };

struct picture {
    unsigned references;
    enum picture_kind kind;
    unsigned width, height; /* of a frame */
    unsigned channels;      /* 1, or 3 for red, green and blue */
    size_t n_frames;
    uint8_t *pixels;      /* change only in a clock, a stream, and a wave's one line */
    usec_t *frame_ends;   /* PICTURE_FRAMES: from the start of the cycle */
    int left, top;        /* the corner on the display; a scroll moves one coordinate */
    struct scroll scroll; /* PICTURE_SCROLL */
    struct wave wave;     /* PICTURE_WAVE */
    struct time_text
        *time;     /* of a clock, whose still or scrolling picture is drawn again in place */
    bool streamed; /* a still picture that picture_set_frame() replaces, without a new `hash` */
    bool live;     /* the stream is still open; the last frame may outlast the stream */

    /* Set by picture_examine(). */
    uint64_t hash;       /* of the pixels */
    uint8_t faint_below; /* half of the brightest dot if any lit dot is below that; else 0 */

    bool spans_chips; /* the picture shows on more than one chip */
    struct effect_clock clock;
};

/* A picture at one position: its pixels, and where they lie on its display. */
struct view {
    const uint8_t *pixels;
    int left, top;
    unsigned width, height;
    unsigned channels;
    unsigned column_bytes, row_bytes; /* 0 where one line is stretched over the display */
    /* Where a scroll shows its text several times: how far the copies reach, and their distance. */
    unsigned span_x, span_y, pitch;
};

struct picture *picture_ref(struct picture *picture);
/* Takes NULL. */
void picture_unref(struct picture *picture);
/* Starts a picture that repeats in cycles. A `count` of 0 is for ever. */
void picture_start_cycles(struct picture *picture, enum picture_kind kind, uint32_t count,
                          usec_t now);
/* Call it once the pixels are final. picture_new() does. */
void picture_examine(struct picture *picture);
/* Copies a frame of `channels` bytes a dot. A picture of one channel keeps the largest of three. */
void picture_set_frame(struct picture *picture, const uint8_t *frame, unsigned channels);
size_t picture_bytes(const struct picture *picture);

bool picture_moves(const struct picture *picture, usec_t time);
/* Whether the picture is an empty text, or a counted scroll that has left. */
bool picture_is_over(const struct picture *picture, usec_t now);
/* The time of one pass of a scroll, or of all frames or of a wave. Not for a still picture. */
double picture_cycle_time(const struct picture *picture);
/* The frame's number, or the position of a scroll or a wave. */
int64_t picture_position(const struct picture *picture, usec_t now);

/* The largest of a dot's channels. */
static inline uint8_t dot_level(const uint8_t *dot, unsigned channels)
{
    return channels == 1 ? dot[0] : MAX(dot[0], MAX(dot[1], dot[2]));
}

/* The next moment at which the picture should be drawn, or NEVER. */
usec_t picture_next_change(const struct picture *picture, usec_t now);
/* A wave's view is valid until the next call. */
struct view picture_view(const struct picture *picture, int64_t position);
