#include "daemon/requests/stream.h"

#include <inttypes.h>
#include <stdio.h>

#include "daemon/requests/limits.h"
#include "daemon/requests/new-layer.h"
#include "daemon/requests/submit.h"

static int check(const struct requests *requests, uint32_t channels, const struct options *options,
                 struct error *error)
{
    if (channels != 1 && channels != 3)
        return error_set(
            error, EINVAL,
            "a stream has 1 channel for grey, or 3 for red, green and blue, not %" PRIu32,
            channels);

    int r = options_check_suit(options, SUITS_STREAM, "a stream", error);
    return r < 0 ? r : limits_check_streams(requests, error);
}

int stream_submit(struct requests *requests, struct output *display, uint32_t channels,
                  const struct options *options, const char *owner, uint32_t *id,
                  struct error *error)
{
    const struct output_config *config = display->config;
    struct layer *layer = NULL;
    int r = check(requests, channels, options, error);

    if (r < 0)
        return r;

    AUTO_FREE uint8_t *dark = xcalloc((size_t)config->width * config->height, channels);
    struct part part = {display,
                        {.kind = EFFECT_DRAW,
                         .width = config->width,
                         .height = config->height,
                         .n_frames = 1,
                         .pixels = dark,
                         .options = *options},
                        .stream_channels = channels};

    part.effect.options.channels = channels;
    r = layer_new(requests->outputs, display, &part.effect, requests_now(requests), &layer, error);
    if (r < 0)
        return r;
    part.layer = layer;
    layer->pieces[0].picture->streamed = layer->pieces[0].picture->live = true;
    snprintf(layer->description, DESCRIPTION_SIZE, "stream %ux%u%s", config->width, config->height,
             channels == 1 ? " --gray" : "");
    return request_submit(requests, &part, 1, options, "", owner, id, error);
}

size_t stream_frame_bytes(const struct request *stream)
{
    const struct output_config *display = stream->layers[0]->output->config;

    return (size_t)display->width * display->height * stream->stream_channels;
}

void stream_show(struct requests *requests, struct request *stream, const uint8_t *frame)
{
    const struct layer *layer = stream->layers[0];
    struct picture *picture = layer->pieces[0].picture;

    /* A reload may have given the display colour. */
    if (layer->output->config->color && picture->channels < stream->stream_channels) {
        picture->channels = stream->stream_channels;
        picture->pixels = xreallocarray(picture->pixels, picture_bytes(picture), 1);
        devices_invalidate(requests->devices, layer->output);
    }
    picture_set_frame(picture, frame, stream->stream_channels);
    devices_redraw(requests->devices, layer->output);
}
