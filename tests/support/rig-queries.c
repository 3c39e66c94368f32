/* The rig's calls that look at the models' light, and at the daemon's chips and layers. */
#include "daemon/render/levels.h"
#include "tests/support/rig-private.h"

const double *rig_light(struct rig *rig, const char *chip)
{
    const struct chip_config *config = device_config(rig_device(rig, chip));

    rig->light = xreallocarray(rig->light, chip_leds(config), sizeof(double));
    sim_light(rig->sim, config, rig->light);
    return rig->light;
}

const double *rig_wanted(struct rig *rig, const char *chip)
{
    const struct composition *composition = device_composition(rig_device(rig, chip));
    AUTO_FREE float *values = xcalloc(composition->n_leds, sizeof(*values));

    rig->wanted = xreallocarray(rig->wanted, composition->n_leds, sizeof(double));
    composition_sample(composition, rig->now, values, rig->wanted);
    return rig->wanted;
}

size_t rig_led_count(struct rig *rig, const char *chip)
{
    return chip_leds(device_config(rig_device(rig, chip)));
}

size_t rig_layer_count(struct rig *rig, const char *output)
{
    return rig_output(rig, output)->n_layers;
}

bool rig_online(struct rig *rig, const char *chip)
{
    return device_online(rig_device(rig, chip));
}

bool rig_has_fault(struct rig *rig, const char *chip, const char *fault)
{
    const struct device *device = rig_device(rig, chip);

    for (size_t i = 0; device_fault(device, i); i++)
        if (strcmp(device_fault(device, i), fault) == 0)
            return true;
    return false;
}

static bool top_offloaded(struct rig *rig, const char *output, const char **reason)
{
    const struct layer *layer = output_top(rig_output(rig, output));

    *reason = "";
    return layer && layer_offloaded(layer, rig->now, reason);
}

bool rig_offloaded(struct rig *rig, const char *output)
{
    return top_offloaded(rig, output, &(const char *){NULL});
}

const char *rig_reason(struct rig *rig, const char *output)
{
    const char *reason;

    top_offloaded(rig, output, &reason);
    return reason;
}

size_t rig_unfinished(const struct rig *rig)
{
    size_t count = 0;

    for (const struct request *request = rig->core->requests.first; request;
         request = request->next)
        count += !request->finished;
    return count;
}

uint32_t rig_last_id(const struct rig *rig)
{
    return rig->core->requests.last_id;
}
