#include "tests/support/rig.h"

#include <stdio.h>
#include <stdlib.h>

#include "daemon/core/brightness.h"
#include "daemon/core/reload.h"
#include "daemon/core/scheduler.h"
#include "daemon/device/run.h"
#include "daemon/render/levels.h"
#include "daemon/requests/scenes.h"
#include "daemon/requests/submit.h"
#include "daemon/state/state.h"
#include "daemon/util/trace.h"
#include "protocol/grammar.h"
#include "protocol/log.h"

#define OWNER ":1.1"

struct text {
    char *data;
    size_t length, room;
};

struct finish {
    uint32_t id;
    const char *reason;
};

struct rig {
    struct clock clock; /* first, so that the clock leads back to the rig */
    usec_t now, wall_offset;
    struct platform tap;
    struct sim *sim;
    struct loader loader;
    char *board;
    struct core *core;
    usec_t next;

    bool quiet;
    struct finish *finishes;
    size_t n_finishes, n_signals;
    struct traffic traffic;
    struct text traffic_log, log;
    double *light, *wanted;
    struct error refusal;
};

/* A model's link, with its traffic written down. */
struct tapped_link {
    struct link link;
    struct link *inner;
    struct rig *rig;
    struct chip_config config;
};

static const char *const chip_folders[] = {SOURCE_DIR "/backends/chips/descriptions", NULL};

static void add_line(void *context, const char *line)
{
    struct text *text = context;
    size_t length = strlen(line);

    if (text->length + length + 2 > text->room) {
        text->room = 2 * (text->length + length + 2);
        text->data = xreallocarray(text->data, text->room, 1);
    }
    text->length += snprintf(text->data + text->length, length + 2, "%s\n", line);
}

static void clear_text(struct text *text)
{
    add_line(text, "");
    text->data[text->length = 0] = '\0';
}

static usec_t clock_now(struct clock *clock)
{
    return ((struct rig *)clock)->now;
}

static usec_t clock_wall(struct clock *clock)
{
    return ((struct rig *)clock)->now + ((struct rig *)clock)->wall_offset;
}

static void clock_sleep(struct clock *clock, usec_t duration)
{
    ((struct rig *)clock)->now += duration;
}

static int tap_run(struct link *link, struct batch *batch, size_t first, size_t end,
                   struct error *error)
{
    struct tapped_link *tap = (struct tapped_link *)link;
    struct rig *rig = tap->rig;

    tap->inner->on_step = link->on_step;
    tap->inner->context = link->context;
    int r = tap->inner->run(tap->inner, batch, first, end, error);

    for (const struct op *op = batch->ops + first; op < batch->ops + end; op++) {
        rig->traffic.bytes += op_wire_bytes(&tap->config, op);
        rig->traffic.transfers += op->kind != OP_DELAY && op->kind != OP_LINE;
        if (!rig->quiet) {
            AUTO_FREE char *text = trace_op(&tap->config, batch, op);
            AUTO_FREE char *line = xasprintf("%s: %s", tap->config.name, text);
            add_line(&rig->traffic_log, line);
        }
    }
    return r;
}

static void tap_close(struct link *link)
{
    struct tapped_link *tap = (struct tapped_link *)link;

    tap->inner->close(tap->inner);
    free(tap);
}

static void tap_acknowledge(struct link *link)
{
    struct tapped_link *tap = (struct tapped_link *)link;

    tap->inner->acknowledge(tap->inner);
}

static int tap_open(struct platform *platform, const struct chip_config *config, struct link **link,
                    struct error *error)
{
    struct rig *rig = CONTAINER_OF(platform, struct rig, tap);
    struct platform *models = sim_platform(rig->sim);
    struct link *inner;
    int r = models->open(models, config, &inner, error);

    if (r < 0)
        return r;

    struct tapped_link *tap = xcalloc(1, sizeof(*tap));
    *tap = (struct tapped_link){
        {tap_run, tap_close, tap_acknowledge, .interrupt_fd = -1, .burst = inner->burst},
        inner,
        rig,
        *config};
    *link = &tap->link;
    return 0;
}

static void tap_configure(struct platform *platform, const struct chip_config *config)
{
    sim_configure(CONTAINER_OF(platform, struct rig, tap)->sim, config);
}

static void tap_read_light(struct platform *platform, const struct chip_config *config,
                           double *light)
{
    sim_light(CONTAINER_OF(platform, struct rig, tap)->sim, config, light);
}

static void on_finished(void *context, uint32_t id, const char *reason)
{
    struct rig *rig = context;

    rig->n_signals++;
    if (rig->quiet)
        return;
    if (*rig_finished(rig, id))
        fail_msg("request %u has finished twice", id);
    *APPEND(rig->finishes, rig->n_finishes) = (struct finish){id, reason};
}

static bool load(struct loader *loader, const char *board, struct loaded_board *loaded,
                 char **errors)
{
    CLEANUP(report_clear) struct report report = {0};
    bool good = loaded_board_read(loaded, loader, "board.yaml", board, &report);

    free(*errors);
    *errors = report_join(&report);
    return good;
}

static char *board_errors;

const char *rig_board_errors(const char *board)
{
    CLEANUP(loader_release) struct loader loader = {.chip_folders = chip_folders};
    struct loaded_board loaded;

    if (load(&loader, board, &loaded, &board_errors))
        loaded_board_release(&loaded);
    return board_errors;
}

static void make_core(struct rig *rig)
{
    struct core_options options = {.clock = &rig->clock,
                                   .platform = &rig->tap,
                                   .wake_fd = -1,
                                   .listener = {.context = rig, .finished = on_finished}};
    struct loaded_board loaded;

    if (!load(&rig->loader, rig->board, &loaded, &board_errors))
        fail_msg("%s", board_errors);
    rig->core = core_new(&options);
    core_load_board(rig->core, &loaded);
}

struct rig *rig_prepare(const char *board)
{
    struct rig *rig = xcalloc(1, sizeof(*rig));

    rig->clock = (struct clock){clock_now, clock_sleep, clock_wall};
    rig->now = 1000 * SECOND;
    rig->tap = (struct platform){
        .open = tap_open, .configure = tap_configure, .read_light = tap_read_light};
    rig->sim = sim_new(&rig->clock);
    rig->loader.chip_folders = chip_folders;
    rig->board = xstrdup(board);
    clear_text(&rig->log);
    clear_text(&rig->traffic_log);
    log_redirect(add_line, &rig->log);
    make_core(rig);
    return rig;
}

static void advance(struct rig *rig)
{
    for (unsigned round = 0; (rig->next = core_run(rig->core)) <= rig->now; round++)
        if (round > 1000)
            fail_msg("the daemon never sleeps");
}

void rig_start(struct rig *rig)
{
    advance(rig);
}

struct rig *rig_new(const char *board)
{
    struct rig *rig = rig_prepare(board);

    rig_start(rig);
    return rig;
}

void rig_free(struct rig *rig)
{
    struct error first;
    unsigned breaches = sim_breaches(rig->sim, NULL, &first);

    core_free(rig->core);
    sim_platform(rig->sim)->free(sim_platform(rig->sim));
    loader_release(&rig->loader);
    log_redirect(NULL, NULL);
    free(rig->board);
    free(rig->finishes);
    free(rig->traffic_log.data);
    free(rig->log.data);
    free(rig->light);
    free(rig->wanted);
    free(rig);
    if (breaches)
        fail_msg("%u datasheet rules were broken, first: %s", breaches, first.text);
}

static struct output *output_named(const struct rig *rig, const char *name)
{
    struct output *output = outputs_find(&rig->core->outputs, name);

    if (!output)
        fail_msg("there is no output \"%s\"", name);
    return output;
}

static struct device *device_named(const struct rig *rig, const char *name)
{
    struct device *device = devices_find(&rig->core->devices, name);

    if (!device)
        fail_msg("there is no chip \"%s\"", name);
    return device;
}

static int request_line(struct rig *rig, const char *output, const char *line, uint32_t *id)
{
    CLEANUP(effect_clear) struct effect effect = {0};
    int r = grammar_parse_line(line, &effect, &rig->refusal);

    if (r >= 0)
        r = request_effect(&rig->core->requests, output_named(rig, output), &effect, OWNER, id,
                           &rig->refusal);
    advance(rig);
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
    advance(rig);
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
    if (request_effect(&rig->core->requests, output_named(rig, output), &effect, OWNER, &id,
                       &rig->refusal) < 0)
        fail_msg("draw: %s", rig->refusal.text);
    advance(rig);
    return id;
}

uint32_t rig_draw(struct rig *rig, const char *output, size_t n_frames, const uint8_t *pixels,
                  const uint32_t *frame_ms, const char *options)
{
    const struct output_config *config = output_named(rig, output)->config;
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

void rig_clear(struct rig *rig, const char *output, const char *layer)
{
    requests_clear(&rig->core->requests, output_named(rig, output), layer ? layer : "");
    advance(rig);
}

void rig_brightness(struct rig *rig, const char *output, double brightness)
{
    if (brightness_set(rig->core, output ? output_named(rig, output) : NULL, brightness,
                       &rig->refusal) < 0)
        fail_msg("%s", rig->refusal.text);
    advance(rig);
}

const char *rig_control(struct rig *rig, const char *chip, const char *name, const char *value)
{
    int r = device_set_control(device_named(rig, chip), name, value, &rig->refusal);

    advance(rig);
    return r < 0 ? rig->refusal.text : NULL;
}

void rig_reset_chip(struct rig *rig, const char *chip)
{
    device_restart(device_named(rig, chip), true);
    advance(rig);
}

void rig_inject(struct rig *rig, const char *chip, const char *fault, int value)
{
    if (sim_inject(rig->sim, chip, fault, value, &rig->refusal) < 0)
        fail_msg("%s", rig->refusal.text);
}

void rig_stop(struct rig *rig)
{
    core_stop(rig->core);
    advance(rig);
    assert_true(devices_stopped(&rig->core->devices));
}

void rig_restart(struct rig *rig, bool crash)
{
    if (!crash)
        rig_stop(rig);

    struct blob layers = layers_encode(rig->core, NULL);
    struct blob brightness = brightness_encode(rig->core);
    core_free(rig->core);
    make_core(rig);
    int r = layers_decode(rig->core, layers, NULL, &rig->refusal);
    if (r >= 0)
        r = brightness_decode(rig->core, brightness, &rig->refusal);
    free(layers.data);
    free(brightness.data);
    if (r < 0)
        fail_msg("the saved state: %s", rig->refusal.text);
    advance(rig);
}

const char *rig_reload(struct rig *rig, const char *board)
{
    struct loaded_board loaded;

    if (load(&rig->loader, board, &loaded, &board_errors)) {
        char *copy = xstrdup(board);
        free(rig->board);
        rig->board = copy;
        core_load_board(rig->core, &loaded);
        advance(rig);
    }
    return board_errors;
}

/* The chip whose interrupt comes first, and when. */
static usec_t next_interrupt(struct rig *rig, struct device **source)
{
    usec_t first = NEVER;

    for (size_t i = 0; i < rig->core->devices.n_current; i++) {
        struct device *device = rig->core->devices.all[i];
        if (!*device_config(device)->lines[LINE_INTERRUPT])
            continue;

        usec_t moment = sim_next_interrupt(rig->sim, device_config(device)->name);
        if (moment < first) {
            first = moment;
            *source = device;
        }
    }
    return first;
}

void rig_run(struct rig *rig, usec_t duration)
{
    usec_t end = rig->now + duration;

    advance(rig);
    for (;;) {
        struct device *source = NULL;
        usec_t interrupt = next_interrupt(rig, &source);
        usec_t next = MIN(rig->next, interrupt);
        if (next > end)
            break;

        rig->now = MAX(rig->now, next);
        rig->traffic.wakeups++;
        if (source && interrupt <= rig->now)
            devices_interrupt(&rig->core->devices, source);
        advance(rig);
    }
    rig->now = MAX(rig->now, end);
}

void rig_skip(struct rig *rig, usec_t duration)
{
    rig->now += duration;
}

void rig_set_wall(struct rig *rig, usec_t wall)
{
    rig->wall_offset = wall - rig->now;
}

usec_t rig_now(const struct rig *rig)
{
    return rig->now;
}

struct core *rig_core(struct rig *rig)
{
    return rig->core;
}

struct sim *rig_sim(struct rig *rig)
{
    return rig->sim;
}

const double *rig_light(struct rig *rig, const char *chip)
{
    const struct chip_config *config = device_config(device_named(rig, chip));

    rig->light = xreallocarray(rig->light, chip_leds(config), sizeof(double));
    sim_light(rig->sim, config, rig->light);
    return rig->light;
}

const double *rig_wanted(struct rig *rig, const char *chip)
{
    const struct composition *composition = device_composition(device_named(rig, chip));
    AUTO_FREE float *values = xcalloc(composition->n_leds, sizeof(*values));

    rig->wanted = xreallocarray(rig->wanted, composition->n_leds, sizeof(double));
    composition_sample(composition, rig->now, values, rig->wanted);
    return rig->wanted;
}

size_t rig_led_count(struct rig *rig, const char *chip)
{
    return chip_leds(device_config(device_named(rig, chip)));
}

size_t rig_layer_count(struct rig *rig, const char *output)
{
    return output_named(rig, output)->n_layers;
}

bool rig_online(struct rig *rig, const char *chip)
{
    return device_online(device_named(rig, chip));
}

bool rig_has_fault(struct rig *rig, const char *chip, const char *fault)
{
    const struct device *device = device_named(rig, chip);

    for (size_t i = 0; device_fault(device, i); i++)
        if (strcmp(device_fault(device, i), fault) == 0)
            return true;
    return false;
}

static bool top_offloaded(struct rig *rig, const char *output, const char **reason)
{
    const struct layer *layer = output_top(output_named(rig, output));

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

const char *rig_finished(struct rig *rig, uint32_t id)
{
    for (size_t i = 0; i < rig->n_finishes; i++)
        if (rig->finishes[i].id == id)
            return rig->finishes[i].reason;
    return "";
}

const char *rig_log(struct rig *rig)
{
    return rig->log.data;
}

static void discard_line(void *context, const char *line)
{
}

void rig_quiet(struct rig *rig)
{
    rig->quiet = true;
    log_redirect(discard_line, NULL);
}

size_t rig_finishes(const struct rig *rig)
{
    return rig->n_signals;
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

const struct traffic *rig_traffic(struct rig *rig)
{
    rig->traffic.log = rig->traffic_log.data;
    return &rig->traffic;
}

void rig_clear_traffic(struct rig *rig)
{
    rig->traffic = (struct traffic){0};
    clear_text(&rig->traffic_log);
}
