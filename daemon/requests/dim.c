#include "daemon/requests/dim.h"

#include <math.h>
#include <stdio.h>

#include "daemon/requests/new-layer.h"
#include "daemon/requests/submit.h"

int dim_submit(struct requests *requests, double level, const struct options *options,
               const char *owner, uint32_t *id, struct error *error)
{
    struct part part = {&requests->dims, {.kind = EFFECT_SET, .options = *options}};

    if (!(level >= 0 && level <= 1))
        return error_set(error, EINVAL, "a dim's level goes from 0 to 1, so it cannot be %g",
                         level);

    int r = options_check_suit(options, SUITS_DIM, "a dim", error);
    if (r >= 0)
        r = layer_new(requests->outputs, part.output, &part.effect, requests_now(requests),
                      &part.layer, error);
    if (r < 0)
        return r;

    /* -0 would be shown with its sign. */
    part.layer->dim_level = fabs(level);
    snprintf(part.layer->description, DESCRIPTION_SIZE, "dim %.4g%%", fabs(level) * 100);
    return request_submit(requests, &part, 1, options, "", owner, id, error);
}
