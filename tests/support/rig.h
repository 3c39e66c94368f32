/*
 * The whole daemon but D-Bus, on chip models and a clock of its own. Every function fails the
 * test on an error that it does not return, and rig_free() fails it if a datasheet rule was broken.
 */
#pragma once

#include "tests/support/test.h"
#include "tests/support/traffic.h"

struct core;
struct rig;

/* Loads a board from YAML text. Nothing has run yet, so faults can be injected first. */
struct rig *rig_prepare(const char *board);
/* rig_prepare(), then the daemon's start; the traffic of that is kept. */
struct rig *rig_new(const char *board);
void rig_start(struct rig *rig);
void rig_free(struct rig *rig);
/* The errors that this board gives, or "". Valid until the next call. */
const char *rig_board_errors(const char *board);

/* Makes a request, such as "blink red 200ms", runs until it is on the wire, and gives its id. */
uint32_t rig_do(struct rig *rig, const char *output, const char *effect);
/* The same for a request that must be refused. Gives the reason. */
const char *rig_refused(struct rig *rig, const char *output, const char *effect);
/* `options` is in the grammar's form, or "". */
uint32_t rig_play(struct rig *rig, const char *scene, const char *options, const char *owner);
/* `frame_ms` is NULL for a still picture. `options` is in the grammar's form, or "". */
uint32_t rig_draw(struct rig *rig, const char *output, size_t n_frames, const uint8_t *pixels,
                  const uint32_t *frame_ms, const char *options);
/* The same for a picture of any size, with three bytes for each dot: red, green and blue. */
uint32_t rig_draw_in_color(struct rig *rig, const char *output, unsigned width, unsigned height,
                           size_t n_frames, const uint8_t *pixels, const uint32_t *frame_ms,
                           const char *options);
/* `options` is in the grammar's form, or "". */
uint32_t rig_dim(struct rig *rig, double level, const char *options);
/* rig_stream() opens a stream, and rig_frame() gives it a frame. */
uint32_t rig_stream(struct rig *rig, const char *output, unsigned channels, const char *options);
void rig_frame(struct rig *rig, uint32_t stream, const uint8_t *frame);
void rig_cancel(struct rig *rig, uint32_t id);
/* NULL clears all layers. */
void rig_clear(struct rig *rig, const char *output, const char *layer);
/* NULL stands for the whole board. */
void rig_brightness(struct rig *rig, const char *output, double brightness);
/* Returns NULL, or why it was refused. */
const char *rig_control(struct rig *rig, const char *chip, const char *name, const char *value);
void rig_reset_chip(struct rig *rig, const char *chip);
void rig_inject(struct rig *rig, const char *chip, const char *fault, int value);
/* Ends the daemon, by a crash or cleanly, and starts it again on the same chips and saved state. */
void rig_restart(struct rig *rig, bool crash);
/* Stops the daemon cleanly, and leaves the models to be looked at. */
void rig_stop(struct rig *rig);

/* Returns "", or the errors of a board that was refused. */
const char *rig_reload(struct rig *rig, const char *board);

/* Moves the clock with the daemon asleep, as when it is late. */
void rig_skip(struct rig *rig, usec_t duration);
/* Lets time pass. */
void rig_run(struct rig *rig, usec_t duration);
/* Sets the time of day, in microseconds since 1970, without telling the daemon. */
void rig_set_wall(struct rig *rig, usec_t wall);
usec_t rig_now(const struct rig *rig);

/* For what has no function here. After changing something, call rig_run(rig, 0). */
struct core *rig_core(struct rig *rig);
struct sim *rig_sim(struct rig *rig);
/* The model's light, by the chip's LED number. Valid until the next call. */
const double *rig_light(struct rig *rig, const char *chip);
/* The light that the daemon believes to show, in the same form. */
const double *rig_wanted(struct rig *rig, const char *chip);
size_t rig_led_count(struct rig *rig, const char *chip);
size_t rig_layer_count(struct rig *rig, const char *output);
bool rig_online(struct rig *rig, const char *chip);
bool rig_has_fault(struct rig *rig, const char *chip, const char *fault);
/* Whether a chip runs the output's top layer; if not, rig_reason() says why. */
bool rig_offloaded(struct rig *rig, const char *output);
const char *rig_reason(struct rig *rig, const char *output);
/* The reason in the request's Finished signal, or "" while it runs. */
const char *rig_finished(struct rig *rig, uint32_t id);
/* The daemon's log so far. */
const char *rig_log(struct rig *rig);

/* For long runs: keeps no log of traffic, and no reasons of finished requests. */
void rig_quiet(struct rig *rig);
/* How many Finished signals there have been. */
size_t rig_finishes(const struct rig *rig);
/* How many requests still wait for their Finished signal. */
size_t rig_unfinished(const struct rig *rig);
uint32_t rig_last_id(const struct rig *rig);

/* What crossed the buses since rig_clear_traffic(). */
const struct traffic *rig_traffic(struct rig *rig);
void rig_clear_traffic(struct rig *rig);
