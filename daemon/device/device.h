/* One chip of the running board, as the rest of the daemon sees it. */
#pragma once

#include "daemon/device/controls.h"
#include "daemon/device/environment.h"
#include "daemon/render/composition.h"

struct device;
struct worker;

/* Touches no hardware. */
struct device *device_new(struct device_environment *environment, const struct chip_config *config,
                          struct worker *worker);
/* The device's worker must have no job of it left. */
void device_free(struct device *device);

/* With the controls as they are now. */
const struct chip_config *device_config(const struct device *device);
/* Resolved. Valid until the next change of a layer. */
const struct composition *device_composition(struct device *device);
/* The outputs that have LEDs on this chip: the output with this index, or NULL past the last. */
const struct output *device_output(const struct device *device, size_t index);
bool device_online(const struct device *device);
/* Why the chip is offline, or "". */
const char *device_problem(const struct device *device);
/* The names of the active faults, offline first: the name with this index, or NULL past the last.
 */
const char *device_fault(const struct device *device, size_t index);
/* What one of the active faults means, and what to check. */
const char *device_advice(const struct device *device, const char *fault);
/* The part of the wanted current that the chip's power limit lets through; 1 if all. */
double device_power_scale(const struct device *device);
uint64_t device_counter(const struct device *device, enum counter counter);

/* Forgets what the chip holds, and starts it from cold as soon as possible. */
void device_restart(struct device *device, bool pulse_reset);
/* The chip's effects go on in software until the device plans again. */
void device_reclaim_effects(struct device *device, usec_t now);
/* Changes nothing if it fails. */
int device_set_control(struct device *device, const char *name, const char *value,
                       struct error *error);
/* Takes over a reloaded board file's entry with the same wiring, keeping the changed controls. */
void device_reconfigure(struct device *device, const struct chip_config *old_file,
                        const struct chip_config *new_file);
/* The layers of the chip's outputs have changed. */
void device_invalidate(struct device *device);
/* Tells a simulation of the chip's present configuration. */
void device_configure_platform(const struct device *device);
/* Ends a device that has left the board. `successor` drives the same chip from now on, or is NULL.
 */
void device_retire(struct device *device, struct device *successor, usec_t now);

/* What is kept over a restart of the daemon. The last two are for a device that has not run yet. */
bool device_is_lit(const struct device *device);
const char *device_memo(const struct device *device);
void device_restore_control(struct device *device, const struct override *override);
void device_restore(struct device *device, bool lit, const char *memo);
