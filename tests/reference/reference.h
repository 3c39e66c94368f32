/*
 * What each LED should show, worked out from the manual alone. It shares no code with the daemon,
 * and is slow and obvious on purpose: for one LED and one moment, it walks the layers.
 */
#pragma once

#include "tests/reference/picture.h"

struct reference;

/*
 * The board's defaults begin at `start`. With `engines`, chips may run effects on their own clocks,
 * so whatever moves is known only to lie between dark and its peak. All memory is taken here, so
 * that the reference cannot blur a test's count of the daemon's.
 */
struct reference *reference_new(const struct ref_board *board, bool engines, usec_t start);
void reference_free(struct reference *reference);
const struct ref_board *reference_board(const struct reference *reference);
bool reference_has_engines(const struct reference *reference);

/* These take what the functions of rig.h take. `now` never goes back. */
void reference_request(struct reference *reference, usec_t now, uint32_t id, const char *output,
                       const char *line);
void reference_draw(struct reference *reference, usec_t now, uint32_t id, const char *output,
                    struct ref_frames frames, const char *options);
void reference_clear(struct reference *reference, usec_t now, const char *output,
                     const char *layer);
void reference_brightness(struct reference *reference, const char *output, double brightness);
/* The reference knows no queue of dims. */
void reference_dim(struct reference *reference, usec_t now, uint32_t id, double level,
                   const char *options);

/* Gives queued requests the turns that have come up to `now`. Call it before all else at a new
 * time. */
void reference_run(struct reference *reference, usec_t now);
/* A clean stop of the daemon. Only the light may be asked for afterwards. */
void reference_stop(struct reference *reference);

/* How far before the last request a moment may lie. Every request and clear holds there too. */
#define REFERENCE_PAST (100 * MSEC)

/* After brightness, gamma and balance, and before a chip has rounded it to its steps. */
struct ref_light {
    struct span light;
    struct span brightest; /* component of its colour */
    struct span leads; /* 1 if no component has a higher value, whatever `balance` makes of it */
};

/*
 * The light of each LED of a chip. Colours, levels, chases and rainbows are those of `lag` earlier,
 * as in a frame that only a picture's step has brought about.
 */
void reference_light(const struct reference *reference, const struct ref_chip *chip, usec_t moment,
                     usec_t lag, struct ref_light lights[REF_LEDS_MAX]);

/* The latest requests are kept in this many slots. */
#define REFERENCE_REQUESTS 256

/* 0 for a slot that has not been used. */
uint32_t reference_id(const struct reference *reference, size_t slot);
/* The reason in its Finished signal, "" while it runs, or NULL if a chip's clock decides. */
const char *reference_finished(const struct reference *reference, size_t slot, usec_t moment);
