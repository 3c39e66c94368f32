#include "daemon/model/dims.h"

void dims_init(struct output *dims)
{
    static const struct output_config config = {
        .name = "dim", .kind = OUTPUT_LIGHT, .width = 1, .height = 1};

    *dims = (struct output){.config = &config, .root = dims, .brightness = 1};
}

double dims_level(const struct output *dims, const struct layer *layer)
{
    int32_t priority = layer && !layer->is_default ? layer->priority : INT32_MIN;
    double level = 1;

    for (const struct layer *dim = dims->top; dim && dim->priority >= priority; dim = dim->below)
        if (!dim->waiting)
            level = MIN(level, dim->dim_level);
    return level;
}
