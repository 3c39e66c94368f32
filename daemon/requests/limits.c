#include "daemon/requests/limits.h"

int limits_check_count(const struct output *output, struct error *error)
{
    if (output->n_layers < LIMIT_LAYERS)
        return 0;
    return error_set(
        error, ENOBUFS,
        "\"%s\" has %d layers, which is the limit; clear some, or name one to use again",
        output->config->name, LIMIT_LAYERS);
}

int limits_check_streams(const struct requests *requests, struct error *error)
{
    size_t count = 0;

    for (const struct request *request = requests->first; request; request = request->next)
        count += request->stream_channels > 0;
    if (count < LIMIT_STREAMS)
        return 0;
    return error_set(error, ENOBUFS, "there are %d streams, which is the limit; close some",
                     LIMIT_STREAMS);
}

int limits_check_bytes(size_t bytes, struct error *error)
{
    if (bytes <= LIMIT_LAYER_BYTES)
        return 0;
    return error_set(error, ENOBUFS,
                     "all layers together may hold %u MiB, which this would pass; clear some",
                     LIMIT_LAYER_BYTES >> 20);
}
