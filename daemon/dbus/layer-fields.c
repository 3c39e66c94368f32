#include "daemon/dbus/layer-fields.h"

#include "daemon/device/snapshot.h"
#include "daemon/model/dims.h"

/* `cover` is the highest layer of another output on the same LEDs, or NULL. */
static int append_layer_fields(sd_bus_message *reply, const struct layer *layer,
                               const struct layer *cover, usec_t now)
{
    static const struct request none = {.deadline = NEVER};
    const struct request *request = layer->request ? layer->request : &none;
    const char *covered_by =
        cover && !layer->waiting && layer_beats(cover, layer) ? cover->output->config->name : "";
    const char *reason = "";
    bool offloaded = !layer->waiting && layer_offloaded(layer, now, &reason);
    usec_t end = layer->counted ? layer_end(layer) : NEVER;
    int r = sd_bus_message_append(
        reply, "{sv}{sv}{sv}{sv}{sv}{sv}{sv}{sv}{sv}{sv}", "name", "s", layer->name, "id", "u",
        request->id, "priority", "i", layer->priority, "owner", "s", request->owner, "effect", "s",
        layer->description, "offloaded", "b", offloaded, "reason", "s", reason, "hold", "b",
        request->hold, "queued", "b", layer->waiting, "covered-by", "s", covered_by);

    end = MIN(end, MIN(layer->deadline, request->deadline));
    if (r < 0 || end == NEVER)
        return r;

    usec_t remaining = end - (layer->waiting ? request->accepted_at : now);
    return sd_bus_message_append(reply, "{sv}", "remaining-ms", "t",
                                 (uint64_t)(MAX(remaining, 0) / MSEC));
}

static int append_dim_field(sd_bus_message *reply, const struct output *dims,
                            const struct layer *layer)
{
    if (layer->output == dims)
        return sd_bus_message_append(reply, "{sv}", "level", "d", layer->dim_level);

    double level = dims_level(dims, layer);
    return level < 1 ? sd_bus_message_append(reply, "{sv}", "dimmed", "d", level) : 0;
}

static const struct layer *cover_of(const struct server *server, const struct layer *layer)
{
    return layer ? snapshot_cover(&server->core->devices, layer->output) : NULL;
}

static int append_layer(sd_bus_message *reply, const struct server *server,
                        const struct layer *layer, const struct layer *cover)
{
    int r = sd_bus_message_open_container(reply, 'a', "{sv}");

    if (r >= 0 && layer)
        r = append_layer_fields(reply, layer, cover, core_now(server->core));
    if (r >= 0 && layer)
        r = append_dim_field(reply, &server->core->requests.dims, layer);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

int append_layers(sd_bus_message *reply, const struct server *server, const struct output *output)
{
    const struct layer *cover = cover_of(server, output->top);
    int r = sd_bus_message_open_container(reply, 'a', "a{sv}");

    for (const struct layer *layer = output->top; r >= 0 && layer; layer = layer->below)
        r = append_layer(reply, server, layer, cover);
    return r < 0 ? r : sd_bus_message_close_container(reply);
}

int append_default_layer(sd_bus_message *reply, const struct server *server,
                         const struct output *output)
{
    const struct layer *layer = output->default_layer;

    return append_layer(reply, server, layer, cover_of(server, layer));
}
