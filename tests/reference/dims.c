#include "tests/reference/dims.h"

#include "tests/support/test.h"

uint32_t write_dim(struct reference *reference, usec_t now, struct dim dim)
{
    uint32_t replaced = 0;
    size_t kept = 0;

    for (size_t i = 0; i < reference->n_dims; i++) {
        const struct dim *other = &reference->dims[i];

        if (strcmp(other->name, dim.name) == 0)
            replaced = other->id;
        else if (other->end >= now - REFERENCE_PAST)
            reference->dims[kept++] = *other;
    }
    assert_true(kept < LAYERS_MAX);
    reference->dims[kept] = dim;
    reference->n_dims = kept + 1;
    return replaced;
}

double dim_of(const struct reference *reference, const struct layer *layer, usec_t moment)
{
    double lowest = 1;

    for (const struct dim *dim = reference->dims; dim < reference->dims + reference->n_dims; dim++)
        if (moment < dim->end && (!layer->id || layer->effect.priority <= dim->priority))
            lowest = fmin(lowest, dim->level);
    return lowest;
}
