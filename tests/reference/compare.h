/* Gives the daemon and the reference the same requests, and holds the first against the second. */
#pragma once

#include "tests/reference/reference.h"
#include "tests/support/rig.h"

struct pair {
    struct rig *rig;
    struct reference *reference;
};

/* Starts a prepared rig, and beside it a reference; see reference_new(). */
struct pair pair_start(struct rig *rig, const struct ref_board *board, bool engines);
void pair_free(struct pair pair);

/* As the functions of rig.h. */
void pair_do(struct pair pair, const char *output, const char *effect);
void pair_draw(struct pair pair, const char *output, struct ref_frames frames, const char *options);
void pair_clear(struct pair pair, const char *output, const char *layer);
void pair_brightness(struct pair pair, const char *output, double brightness);
void pair_dim(struct pair pair, double level, const char *options);
/* The light must not change by it. Before a crash, the daemon gets the time to save its state. */
void pair_restart(struct pair pair, bool crash);
void pair_stop(struct pair pair);

/*
 * Fails unless each model's light is, to its chip's resolution, the reference's at some moment of
 * the last `slack`.
 */
void assert_light_is_right(struct pair pair, usec_t slack, const char *context);
/* Fails unless the latest requests have finished as the reference says, up to `slack` late. */
void assert_finishes_are_right(struct pair pair, usec_t slack, const char *context);
/* Prints how many looks at an LED since the last call found only a range in the reference. */
void print_share_of_ranges(void);
