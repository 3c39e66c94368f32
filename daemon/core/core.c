#include "daemon/core/core.h"

#include <stdlib.h>

#include "daemon/model/dims.h"

static void on_effect_clocks_changed(void *requests)
{
    requests_reschedule(requests);
}

static usec_t next_expiry(void *requests)
{
    return ((const struct requests *)requests)->next_expiry;
}

struct core *core_new(const struct core_options *options)
{
    struct core *core = xcalloc(1, sizeof(*core));

    core->listener = options->listener;
    core->devices.brightness = 1;
    core->devices.environment = (struct device_environment){
        .clock = options->clock,
        .platform = options->platform,
        .listener = &core->listener,
        .wake_fd = options->wake_fd,
        .trace = options->trace,
        .context = &core->requests,
        .effect_clocks_changed = on_effect_clocks_changed,
        .next_expiry = next_expiry,
    };
    core->requests = (struct requests){
        .clock = options->clock,
        .listener = &core->listener,
        .outputs = &core->outputs,
        .devices = &core->devices,
        .next_expiry = NEVER,
    };
    dims_init(&core->requests.dims);
    core->devices.dims = &core->requests.dims;
    return core;
}

void core_free(struct core *core)
{
    if (!core)
        return;

    devices_join_workers(&core->devices);
    core->listener = (struct listener){.unwatch = core->listener.unwatch};
    while (core->requests.first)
        request_end(&core->requests, core->requests.first, REASON_CANCELLED);
    outputs_release(&core->outputs);
    devices_release(&core->devices);
    loaded_board_release(&core->loaded);
    free(core->dimmings);
    free(core);
}

uint64_t core_layers_revision(const struct core *core)
{
    return core->n_loads + core->requests.revision + core->devices.environment.revision;
}
