/* The `layers` file: the chips, the requests with their layers, and the defaults. */
#include <stdlib.h>
#include <string.h>

#include "backends/driver.h"
#include "daemon/requests/limits.h"
#include "daemon/state/saved-layer.h"
#include "daemon/state/state.h"
#include "protocol/hash.h"
#include "protocol/log.h"

#define MAGIC "ledd-run"
#define MAGIC_SIZE (sizeof(MAGIC) - 1)
#define VERSION 3
/* Requests made after the last save had ids too, which must not be given out again. */
#define IDS_UNSAVED 100000

/*
 * A file is read twice: once to find any damage, and once, with `apply`, to take it in. Records
 * come in lists, each record after a 1 and the last before a 0.
 */
struct pass {
    struct codec codec;
    struct save_context saved;
    struct core *core;
    bool apply;
};

static bool more(struct pass *pass, bool any)
{
    return CODEC_FLAG(&pass->codec, any);
}

struct saved_place {
    char output[NAME_SIZE];
    struct output_shape shape;
    bool among_dims;
};

static void codec_place(struct codec *codec, struct saved_place *place)
{
    CODEC_TEXT(codec, place->output);
    CODEC_INTEGER(codec, place->shape.kind, OUTPUT_LIGHT, OUTPUT_DISPLAY);
    CODEC_INTEGER(codec, place->shape.width, 1, LIMIT_DISPLAY_SIDE);
    CODEC_INTEGER(codec, place->shape.height, 1, LIMIT_DISPLAY_SIDE);
    if (codec->version >= 3)
        CODEC_FLAG(codec, place->among_dims);
}

static void codec_placed_layer(struct pass *pass, struct saved_place *place, struct layer *layer)
{
    codec_place(&pass->codec, place);
    codec_layer(&pass->codec, &pass->saved, layer, place->shape.kind);
    if (place->among_dims)
        CODEC_REAL(&pass->codec, layer->dim_level, 0, 1);
}

static struct output *output_of(struct core *core, const struct saved_place *place)
{
    return place->among_dims ? &core->requests.dims : outputs_find(&core->outputs, place->output);
}

static void write_layer(struct pass *pass, struct layer *layer)
{
    const struct output_config *config = layer->output->config;
    struct saved_place place = {.shape = output_shape(config),
                                .among_dims = layer->output == &pass->core->requests.dims};

    copy_text(place.output, sizeof(place.output), config->name);
    more(pass, true);
    codec_placed_layer(pass, &place, layer);
}

/* Returns NULL for a layer that is not to be taken in. */
static struct layer *read_layer(struct pass *pass)
{
    struct layer *layer = xcalloc(1, sizeof(*layer));
    struct saved_place place = {0};

    codec_placed_layer(pass, &place, layer);

    struct output *output = pass->apply ? output_of(pass->core, &place) : NULL;
    if (output && output_has_shape(output->config, place.shape)) {
        output_adopt_layer(output, layer);
        return layer;
    }
    if (pass->apply)
        log_line(LOG_NOTICE, "%s: its layer \"%s\" is dropped, as the board has changed",
                 place.output, layer->name);
    layer_free(layer);
    return NULL;
}

static void codec_request(struct pass *pass, struct request *request)
{
    struct codec *codec = &pass->codec;

    CODEC_INTEGER(codec, request->id, 1, UINT32_MAX);
    CODEC_TEXT(codec, request->owner);
    CODEC_TEXT(codec, request->scene);
    CODEC_FLAG(codec, request->counted);
    CODEC_FLAG(codec, request->finished);
    codec_moment(codec, &pass->saved, &request->deadline);
    if (codec->version < 2)
        return;
    CODEC_FLAG(codec, request->queued);
    CODEC_FLAG(codec, request->waiting);
    codec_moment(codec, &pass->saved, &request->accepted_at);
    codec_require(codec, request->accepted_at <= pass->saved.saved_at + pass->saved.shift);
}

static void write_requests(struct pass *pass)
{
    for (struct request *request = pass->core->requests.first; request; request = request->next) {
        if (request_needs_caller(request))
            continue;
        more(pass, true);
        codec_request(pass, request);
        for (size_t i = 0; i < request->n_layers; i++)
            write_layer(pass, request->layers[i]);
        more(pass, false);
    }
    more(pass, false);
}

static bool has_room(const struct requests *requests, const struct request *request,
                     const struct layer *layer)
{
    struct error unused;

    return (request->waiting || !output_find_layer(layer->output, layer->name)) &&
           limits_check_count(layer->output, &unused) == 0 &&
           limits_check_bytes(requests->layer_bytes + layer_bytes(layer), &unused) == 0;
}

static void read_request(struct pass *pass)
{
    struct requests *requests = &pass->core->requests;
    struct request saved = {0};
    struct request *request = NULL;

    codec_request(pass, &saved);
    if (pass->apply) {
        request = xmemdup(&saved, sizeof(saved));
        request_link(requests, request);
    }
    while (more(pass, false)) {
        struct layer *layer = read_layer(pass);
        if (layer && has_room(requests, &saved, layer)) {
            requests->last_order = MAX(requests->last_order, layer->order);
            request_add_layer(requests, request, layer);
        } else {
            layer_free(layer);
        }
    }
    if (request && !request->n_layers)
        request_end(requests, request, REASON_CANCELLED);
}

struct saved_chip {
    struct chip_identity identity;
    bool lit;
    char memo[sizeof(((struct chip *)NULL)->memo)];
};

static void codec_chip(struct codec *codec, struct saved_chip *chip)
{
    CODEC_TEXT(codec, chip->identity.name);
    CODEC_TEXT(codec, chip->identity.type);
    CODEC_TEXT(codec, chip->identity.device);
    CODEC_INTEGER(codec, chip->identity.address, 0, UINT8_MAX);
    CODEC_FLAG(codec, chip->lit);
    CODEC_TEXT(codec, chip->memo);
}

static void codec_override(struct codec *codec, char name[NAME_SIZE], struct override *override)
{
    codec_text(codec, name, NAME_SIZE);
    CODEC_TEXT(codec, override->in_file);
    CODEC_TEXT(codec, override->value);
}

static void write_chip(struct pass *pass, size_t number)
{
    const struct device *device = pass->core->devices.all[number];
    const struct chip_config *config = device_config(device);
    const struct chip_config *file = &pass->core->loaded.board->chips[number];
    struct saved_chip chip = {chip_identity(config), device_is_lit(device)};
    struct override override;
    char name[NAME_SIZE];

    copy_text(chip.memo, sizeof(chip.memo), device_memo(device));
    more(pass, true);
    codec_chip(&pass->codec, &chip);
    for (size_t i = 0; control_next_override(file, config, &i, &override);) {
        copy_text(name, sizeof(name), override.name);
        more(pass, true);
        codec_override(&pass->codec, name, &override);
    }
    more(pass, false);
}

static void read_chip(struct pass *pass)
{
    struct saved_chip chip = {0};
    char name[NAME_SIZE] = "";
    struct override override = {.name = name};

    codec_chip(&pass->codec, &chip);
    struct device *device =
        pass->apply ? devices_find(&pass->core->devices, chip.identity.name) : NULL;
    if (device && !chip_has_identity(device_config(device), &chip.identity))
        device = NULL;

    while (more(pass, false)) {
        codec_override(&pass->codec, name, &override);
        if (device)
            device_restore_control(device, &override);
    }
    if (device)
        device_restore(device, chip.lit, chip.memo);
}

struct blob layers_encode(struct core *core, struct picture_files *files)
{
    const struct board *board = core->loaded.board;
    struct pass pass = {.codec.version = VERSION,
                        .core = core,
                        .saved = {.files = files, .saved_at = core_now(core)}};
    char magic[] = MAGIC;

    codec_bytes(&pass.codec, magic, MAGIC_SIZE);
    codec_integer(&pass.codec, VERSION, 0, 0);
    codec_integer(&pass.codec, pass.saved.saved_at, 0, 0);
    codec_integer(&pass.codec, core->requests.last_id, 0, 0);
    for (size_t i = 0; i < board->n_chips; i++)
        write_chip(&pass, i);
    more(&pass, false);
    write_requests(&pass);
    for (size_t i = 0; i < board->n_outputs; i++)
        if (core->outputs.all[i].default_layer)
            write_layer(&pass, core->outputs.all[i].default_layer);
    more(&pass, false);

    uint64_t hash = hash_bytes(HASH_START, pass.codec.data, pass.codec.position);
    codec_integer(&pass.codec, (int64_t)hash, 0, 0);
    if (pass.codec.bad) {
        free(pass.codec.data);
        return (struct blob){0};
    }
    return (struct blob){pass.codec.data, pass.codec.position};
}

static void read_body(struct pass *pass)
{
    struct codec *codec = &pass->codec;
    usec_t now = core_now(pass->core);
    uint32_t last_id = 0;

    CODEC_INTEGER(codec, pass->saved.saved_at, 0, SAVED_TIME_MAX);
    pass->saved.shift = MIN(now - pass->saved.saved_at, 0);
    CODEC_INTEGER(codec, last_id, 0, UINT32_MAX);
    if (pass->apply)
        pass->core->requests.last_id = last_id + IDS_UNSAVED;

    while (more(pass, false))
        read_chip(pass);
    while (more(pass, false))
        read_request(pass);
    while (more(pass, false)) {
        struct layer *layer = read_layer(pass);
        if (!layer)
            continue;
        layer->is_default = true;
        layer_free(layer->inheritance.active ? layer : output_keep_default(layer->output, layer));
    }
}

int layers_decode(struct core *core, struct blob blob, struct picture_files *files,
                  struct error *error)
{
    struct pass pass = {.codec = {.reading = true, .data = blob.data, .size = blob.size},
                        .saved.files = files,
                        .core = core};
    char magic[MAGIC_SIZE];

    codec_bytes(&pass.codec, magic, sizeof(magic));
    codec_require(&pass.codec, memcmp(magic, MAGIC, sizeof(magic)) == 0);
    if (CODEC_INTEGER(&pass.codec, pass.codec.version, 1, UINT16_MAX) > VERSION)
        return error_set(error, EPROTONOSUPPORT, "it has format %u, from a later ledd",
                         pass.codec.version);

    struct pass second = pass;
    read_body(&pass);
    uint64_t hash = hash_bytes(HASH_START, blob.data, pass.codec.position);
    codec_require(&pass.codec,
                  hash == (uint64_t)codec_integer(&pass.codec, 0, INT64_MIN, INT64_MAX));
    if (pass.codec.bad || pass.codec.position != blob.size)
        return error_set(error, EBADMSG, "it is damaged");

    second.apply = true;
    read_body(&second);
    requests_reschedule(&core->requests);
    return 0;
}
