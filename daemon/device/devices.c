#include "daemon/device/devices.h"

#include <stdlib.h>
#include <string.h>

#include "backends/bus-name.h"
#include "daemon/device/frames.h"
#include "daemon/device/life.h"
#include "daemon/device/reset-line.h"
#include "daemon/device/sync-group.h"

void devices_join_workers(struct devices *devices)
{
    for (size_t i = 0; i < devices->n_buses; i++) {
        worker_free(devices->buses[i].worker);
        free(devices->buses[i].name);
    }
    devices->n_buses = 0;
}

void devices_release(struct devices *devices)
{
    for (size_t i = 0; i < devices->count; i++)
        device_free(devices->all[i]);
    free(devices->all);
    free(devices->buses);
}

/* A chip that has no bus device gets a worker of its own. */
static struct worker *worker_for(struct devices *devices, const struct chip_config *config)
{
    AUTO_FREE char *name = *config->device ? bus_name(config->bus, config->device, NULL)
                                           : xasprintf("chip %s", config->name);

    for (size_t i = 0; i < devices->n_buses; i++)
        if (strcmp(devices->buses[i].name, name) == 0)
            return devices->buses[i].worker;

    struct bus *bus = APPEND(devices->buses, devices->n_buses);
    bus->name = xstrdup(name);
    bus->worker = worker_new(devices->environment.clock, devices->environment.wake_fd);
    return bus->worker;
}

/* A changed description may mean other registers, so the new device must then start from cold. */
static struct device *find_successor(const struct device *device, struct device **candidates,
                                     size_t count)
{
    struct chip_identity identity = chip_identity(&device->config);

    while (count-- > 0)
        if (candidates[count]->config.type == device->config.type &&
            chip_has_identity(&candidates[count]->config, &identity))
            return candidates[count];
    return NULL;
}

void devices_replace(struct devices *devices, const struct board *old, const struct board *new,
                     usec_t now)
{
    struct device **all = xcalloc(new->n_chips + devices->count, sizeof(struct device *));
    AUTO_FREE bool *kept = xcalloc(devices->count, sizeof(*kept));
    size_t count = new->n_chips;

    for (size_t i = 0; i < new->n_chips; i++) {
        const struct chip_config *config = &new->chips[i];
        struct device *device = devices_find(devices, config->name);

        if (device && chip_same_wiring(&device->config, config)) {
            kept[device->number] = true;
            device_reconfigure(device, &old->chips[device->number], config);
        } else {
            device = device_new(&devices->environment, config, worker_for(devices, config));
        }
        all[i] = device;
    }
    for (size_t i = 0; i < devices->count; i++) {
        struct device *device = devices->all[i];
        if (kept[i])
            continue;
        if (i < devices->n_current)
            device_retire(device, find_successor(device, all, new->n_chips), now);
        all[count++] = device;
    }
    free(devices->all);
    devices->all = all;
    devices->n_current = new->n_chips;
    devices->count = count;
}

static void bind_output(struct devices *devices, struct output *output)
{
    const struct output_config *config = output->config;

    for (size_t first = 0, end = 0; first < config->n_elements; first = end) {
        uint32_t chip = config->elements[first].chip;

        while (end < config->n_elements && config->elements[end].chip == chip)
            end++;
        composition_bind(&devices->all[chip]->frames.composition,
                         (struct binding){output, first, end - first});
    }
    for (size_t i = 1; i < config->n_tiles; i++)
        sync_group_join(devices->all[config->tiles[0].chip], devices->all[config->tiles[i].chip]);
}

/* The nearest earlier chip of the board on the same line, or NULL. */
static struct device *line_partner(const struct devices *devices, size_t number,
                                   enum line_role role)
{
    const char *line = devices->all[number]->config.lines[role];

    if (number >= devices->n_current)
        return NULL;
    while (*line && number-- > 0)
        if (strcmp(devices->all[number]->config.lines[role], line) == 0)
            return devices->all[number];
    return NULL;
}

void devices_bind(struct devices *devices, const struct outputs *outputs)
{
    for (size_t i = 0; i < devices->count; i++) {
        struct device *device = devices->all[i];
        struct device *sync_partner = line_partner(devices, i, LINE_SYNC);

        device->number = i;
        composition_unbind_all(&device->frames.composition);
        device->frames.composition.dims = devices->dims;
        frames_set_brightness(device, devices->brightness);
        reset_line_join(device, line_partner(devices, i, LINE_RESET));
        sync_group_init(device);
        if (sync_partner)
            sync_group_join(sync_partner, device);
        life_retry_now(device);
    }
    for (size_t i = 0; i < outputs->count; i++)
        bind_output(devices, &outputs->all[i]);
}

struct device *devices_find(const struct devices *devices, const char *name)
{
    for (size_t i = 0; i < devices->n_current; i++)
        if (names_compare(devices->all[i]->config.name, name) == 0)
            return devices->all[i];
    return NULL;
}

static bool uses_lost_channel(const struct devices *devices, const struct output_config *output)
{
    for (size_t i = 0; i < output->n_elements; i++) {
        const struct element *element = &output->elements[i];
        uint32_t lost = devices->all[element->chip]->health.lost_channels;

        if (lost && (lost & BIT(element->led)))
            return true;
    }
    return false;
}

bool devices_online(const struct devices *devices, const struct output *output)
{
    bool any_lost = false;

    for (size_t i = 0; i < output->n_chips; i++) {
        const struct health *health = &devices->all[output->chips[i]]->health;

        if (!health_working(health))
            return false;
        any_lost |= health->lost_channels != 0;
    }
    return !any_lost || !uses_lost_channel(devices, output->config);
}

void devices_invalidate(struct devices *devices, const struct output *output)
{
    for (size_t i = 0; i < output->n_chips; i++)
        device_invalidate(devices->all[output->chips[i]]);
}

void devices_redraw(struct devices *devices, const struct output *output)
{
    for (size_t i = 0; i < output->n_chips; i++)
        frames_redraw(devices->all[output->chips[i]]);
}

void devices_invalidate_all(struct devices *devices)
{
    for (size_t i = 0; i < devices->n_current; i++)
        device_invalidate(devices->all[i]);
}

void devices_set_brightness(struct devices *devices, double brightness)
{
    devices->brightness = brightness;
    for (size_t i = 0; i < devices->n_current; i++)
        frames_set_brightness(devices->all[i], brightness);
}
