/* The rig's calls that change something: requests, brightness, controls and faults. */
#include "daemon/core/brightness.h"
#include "daemon/requests/dim.h"
#include "daemon/requests/scenes.h"
#include "daemon/requests/stream.h"
#include "daemon/requests/submit.h"
#include "protocol/grammar.h"
#include "tests/support/rig-private.h"

#define OWNER ":1.1"

static int request_line(struct rig *rig, const char *output, const char *line, uint32_t *id)
{
    CLEANUP(effect_clear) struct effect effect = {0};
    int r = grammar_parse_line(line, &effect, &rig->refusal);

    if (r >= 0)
        r = request_effect(&rig->core->requests, rig_output(rig, output), &effect, OWNER, id,
                           &rig->refusal);
    rig_advance(rig);
    return r;
}

uint32_t rig_do(struct rig *rig, const char *output, const char *effect)
{
    uint32_t id = 0;

    if (request_line(rig, output, effect, &id) < 0)
        fail_msg("%s: %s", effect, rig->refusal.text);
    return id;
}

const char *rig_refused(struct rig *rig, const char *output, const char *effect)
{
    if (request_line(rig, output, effect, &(uint32_t){0}) >= 0)
        fail_msg("\"%s\" was accepted", effect);
    return rig->refusal.text;
}

static struct options parse_options(const char *text)
{
    AUTO_FREE char *line = xasprintf("scroll x %s", text);
    CLEANUP(effect_clear) struct effect effect = {0};
    struct error error;

    if (grammar_parse_line(line, &effect, &error) < 0)
        fail_msg("%s: %s", text, error.text);
    return effect.options;
}

uint32_t rig_play(struct rig *rig, const char *scene, const char *options, const char *owner)
{
    struct options parsed = parse_options(options);
    uint32_t id = 0;

    if (scene_play(&rig->core->requests, scene, &parsed, owner, &id, &rig->refusal) < 0)
        fail_msg("%s: %s", scene, rig->refusal.text);
    rig_advance(rig);
    return id;
}

static uint32_t draw(struct rig *rig, const char *output, struct effect drawing,
                     const uint8_t *pixels, const uint32_t *frame_ms)
{
    CLEANUP(effect_clear) struct effect effect = drawing;
    uint32_t id = 0;

    effect.kind = EFFECT_DRAW;
    effect.pixels =
        xmemdup(pixels, effect.n_frames * effect.width * effect.height * effect_channels(&effect));
    effect.frame_ms = frame_ms ? xmemdup(frame_ms, effect.n_frames * sizeof(*frame_ms)) : NULL;
    if (request_effect(&rig->core->requests, rig_output(rig, output), &effect, OWNER, &id,
                       &rig->refusal) < 0)
        fail_msg("draw: %s", rig->refusal.text);
    rig_advance(rig);
    return id;
}

uint32_t rig_draw(struct rig *rig, const char *output, size_t n_frames, const uint8_t *pixels,
                  const uint32_t *frame_ms, const char *options)
{
    const struct output_config *config = rig_output(rig, output)->config;
    struct effect drawing = {.width = config->width,
                             .height = config->height,
                             .n_frames = n_frames,
                             .options = parse_options(options)};

    return draw(rig, output, drawing, pixels, frame_ms);
}

uint32_t rig_draw_in_color(struct rig *rig, const char *output, unsigned width, unsigned height,
                           size_t n_frames, const uint8_t *pixels, const uint32_t *frame_ms,
                           const char *options)
{
    struct effect drawing = {
        .width = width, .height = height, .n_frames = n_frames, .options = parse_options(options)};

    drawing.options.channels = 3;
    return draw(rig, output, drawing, pixels, frame_ms);
}

uint32_t rig_dim(struct rig *rig, double level, const char *options)
{
    struct options parsed = parse_options(options);
    uint32_t id = 0;

    if (dim_submit(&rig->core->requests, level, &parsed, OWNER, &id, &rig->refusal) < 0)
        fail_msg("dim: %s", rig->refusal.text);
    rig_advance(rig);
    return id;
}

uint32_t rig_stream(struct rig *rig, const char *output, unsigned channels, const char *options)
{
    struct options parsed = parse_options(options);
    uint32_t id = 0;

    if (stream_submit(&rig->core->requests, rig_output(rig, output), channels, &parsed, OWNER, &id,
                      &rig->refusal) < 0)
        fail_msg("stream: %s", rig->refusal.text);
    rig_advance(rig);
    return id;
}

static struct request *request_of(const struct rig *rig, uint32_t id)
{
    struct request *request = request_find(&rig->core->requests, id);

    if (!request)
        fail_msg("request %u is gone", id);
    return request;
}

void rig_frame(struct rig *rig, uint32_t stream, const uint8_t *frame)
{
    stream_show(&rig->core->requests, request_of(rig, stream), frame);
    rig_advance(rig);
}

void rig_cancel(struct rig *rig, uint32_t id)
{
    request_end(&rig->core->requests, request_of(rig, id), REASON_CANCELLED);
    rig_advance(rig);
}

void rig_clear(struct rig *rig, const char *output, const char *layer)
{
    requests_clear(&rig->core->requests, rig_output(rig, output), layer ? layer : "");
    rig_advance(rig);
}

void rig_brightness(struct rig *rig, const char *output, double brightness)
{
    if (brightness_set(rig->core, output ? rig_output(rig, output) : NULL, brightness,
                       &rig->refusal) < 0)
        fail_msg("%s", rig->refusal.text);
    rig_advance(rig);
}

const char *rig_control(struct rig *rig, const char *chip, const char *name, const char *value)
{
    int r = device_set_control(rig_device(rig, chip), name, value, &rig->refusal);

    rig_advance(rig);
    return r < 0 ? rig->refusal.text : NULL;
}

void rig_reset_chip(struct rig *rig, const char *chip)
{
    device_restart(rig_device(rig, chip), true);
    rig_advance(rig);
}

void rig_inject(struct rig *rig, const char *chip, const char *fault, int value)
{
    if (sim_inject(rig->sim, chip, fault, value, &rig->refusal) < 0)
        fail_msg("%s", rig->refusal.text);
}
