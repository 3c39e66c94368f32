/* Turns a device's layers into batches: plan, render, update the driver, look ahead. */
#pragma once

#include "daemon/device/private.h"

void frames_init(struct device *device);
void frames_release(struct device *device);

/* Notes a change that a fence has to wait for. */
void frames_note_change(struct device *device);
/* Fences that wait for `other` will wait for this device too. */
void frames_share_changes(struct device *device, const struct device *other);
/* The layers or their brightness have changed. */
void frames_invalidate(struct device *device);
/* A picture has new dots. Each LED keeps its owner, and no fence waits. */
void frames_redraw(struct device *device);
/* The whole board's brightness. Also invalidates. */
void frames_set_brightness(struct device *device, double brightness);
void frames_add_cause(struct device *device, enum cause cause);
/* Sets the driver up afresh. The next frame is the chip's first. */
void frames_start(struct device *device, bool warm);
/* From now on the outputs show their `on-stop`; `on_stop` is the board's. */
void frames_stop(struct device *device, enum on_stop on_stop);
/* Fixes the last frame of a chip that leaves the board: dark, but for the LEDs of `successor`. */
void frames_freeze(struct device *device, const struct chip_config *successor, usec_t now);
/* The chip's effects go on in software until the next plan. */
void frames_reclaim_effects(struct device *device, usec_t now);
/* Has the chip refreshed at that moment at the latest. */
void frames_refresh_by(struct device *device, usec_t moment);

/* When the next batch is due, which may be in the past, or NEVER. */
usec_t frames_due(const struct device *device);
/* Has the driver fill the batch. */
void frames_build(struct device *device, struct batch *batch, usec_t now);
/* Takes in what the driver has reported: progress, lost engines and faults. */
void frames_read_report(struct device *device, usec_t now);
/* The batch is out. Returns false if the driver needs another batch to complete the frame. */
bool frames_batch_sent(struct device *device);

/* Whether the event loop has anything to do when the batch is out. */
bool frames_need_result(const struct device *device);
/* Whether the driver's finish() can be put off until the next frame is made. */
bool frames_finish_may_wait(const struct device *device, usec_t now);

/* Whether the next frame differs from what time alone would make it. */
bool frames_changed(const struct device *device);
/* Up to when frames may be made ahead, as far as the plan and the driver go. */
usec_t frames_foreseeable_until(const struct device *device);
/* Makes the next frame ahead of its time. Returns false if it has to be made at its time. */
bool frames_add_ahead(struct device *device, usec_t now);
/* Ends the making of frames. One that was made for `end` is taken back, and is due again. */
void frames_close_ahead(struct device *device, usec_t end);
/* For a job that is done: rolls back the frames that were not sent. Returns whether there were any.
 */
bool frames_settle_lookahead(struct device *device);
