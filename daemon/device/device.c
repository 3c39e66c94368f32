#include "daemon/device/device.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/device/frames.h"
#include "daemon/device/life.h"
#include "daemon/device/transfer.h"

struct device *device_new(struct device_environment *environment, const struct chip_config *config,
                          struct worker *worker)
{
    struct device *device = xcalloc(1, sizeof(*device));

    device->environment = environment;
    device->config = *config;
    device->driver = driver_of(config);
    device->chip.config = &device->config;
    device->chip.state = xcalloc(1, device->driver->state_size(config));
    /* The renderer needs the chip's steps even if the chip never answers. */
    device->driver->setup(&device->chip);
    device->life = (struct life){DEVICE_CLOSED, GOAL_SERVE, RESET_ALLOWED};
    device->transfer.worker = worker;
    frames_init(device);
    return device;
}

void device_free(struct device *device)
{
    transfer_release(device);
    frames_release(device);
    free(device->chip.state);
    free(device);
}

const struct chip_config *device_config(const struct device *device)
{
    return &device->config;
}

const struct composition *device_composition(struct device *device)
{
    composition_resolve(&device->frames.composition);
    return &device->frames.composition;
}

const struct output *device_output(const struct device *device, size_t index)
{
    const struct composition *composition = &device->frames.composition;

    return index < composition->n_bindings ? composition->bindings[index].output : NULL;
}

bool device_online(const struct device *device)
{
    return health_online(&device->health);
}

const char *device_problem(const struct device *device)
{
    return device->health.problem.text;
}

const char *device_fault(const struct device *device, size_t index)
{
    if (!device_online(device) && index-- == 0)
        return FAULT_OFFLINE;
    for (unsigned i = 0; device->health.faults && device->driver->faults[i].name; i++)
        if ((device->health.faults & BIT(i)) && index-- == 0)
            return device->driver->faults[i].name;
    return NULL;
}

const char *device_advice(const struct device *device, const char *fault)
{
    for (const struct fault_info *info = device->driver->faults; info && info->name; info++)
        if (strcmp(info->name, fault) == 0)
            return info->advice;
    return device_problem(device);
}

double device_power_scale(const struct device *device)
{
    return device_is_driven(device) ? 1 - device->chip.power_cut : 1;
}

uint64_t device_counter(const struct device *device, enum counter counter)
{
    return device->counters[counter];
}

void device_restart(struct device *device, bool pulse_reset)
{
    life_restart(device, pulse_reset);
}

void device_invalidate(struct device *device)
{
    frames_invalidate(device);
}

void device_reclaim_effects(struct device *device, usec_t now)
{
    frames_reclaim_effects(device, now);
}

void device_configure_platform(const struct device *device)
{
    struct platform *platform = device->environment->platform;

    if (platform->configure)
        platform->configure(platform, &device->config);
}

static void note_control_changed(struct device *device, const char *name)
{
    frames_add_cause(device, CAUSE_CONTROL);
    if (chip_control_rewrites(device->config.type, name))
        frames_add_cause(device, CAUSE_REFRESH);
}

int device_set_control(struct device *device, const char *name, const char *value,
                       struct error *error)
{
    int r = chip_set_control(&device->config, name, value, error);

    if (r < 0)
        return error_prefix(error, r, "chip \"%s\"", device->config.name);
    device_configure_platform(device);
    note_control_changed(device, name);
    frames_invalidate(device);
    device->environment->revision++;
    return 0;
}

void device_reconfigure(struct device *device, const struct chip_config *old_file,
                        const struct chip_config *new_file)
{
    struct chip_config config = *new_file;
    struct override override;

    for (size_t i = 0; control_next_override(old_file, &device->config, &i, &override);)
        control_reapply(&config, &override);
    for (size_t i = 0; control_next_override(&config, &device->config, &i, &override);)
        note_control_changed(device, override.name);
    if (config.channels_used != device->config.channels_used)
        frames_add_cause(device, CAUSE_CONTROL);
    device->config = config;
}

/* Whether a reset of the chip would show, in light or on a pin. */
static bool is_at_work(const struct device *device)
{
    return !device->frames.idle || device->chip.works_when_idle;
}

void device_retire(struct device *device, struct device *successor, usec_t now)
{
    if (successor)
        life_set_warm(successor, is_at_work(device) && health_working(&device->health));
    frames_freeze(device, successor ? &successor->config : NULL, now);
    life_retire(device, successor);
}

bool device_is_lit(const struct device *device)
{
    return device->life.warm ||
           (device->counters[COUNTER_STARTS] && is_at_work(device) && !device->health.failed);
}

const char *device_memo(const struct device *device)
{
    return device->chip.memo;
}

void device_restore_control(struct device *device, const struct override *override)
{
    control_reapply(&device->config, override);
}

void device_restore(struct device *device, bool lit, const char *memo)
{
    life_set_warm(device, lit);
    copy_text(device->chip.memo, sizeof(device->chip.memo), memo);
    device_configure_platform(device);
}
