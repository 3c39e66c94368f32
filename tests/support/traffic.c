#include "tests/support/traffic.h"

#include <stdlib.h>

#include "daemon/util/trace.h"

/* A model's link, with its traffic written down. */
struct tapped_link {
    struct link link;
    struct link *inner;
    struct tap *tap;
    struct chip_config config;
};

static int tap_run(struct link *link, struct batch *batch, size_t first, size_t end,
                   struct error *error)
{
    struct tapped_link *tapped = (struct tapped_link *)link;
    struct tap *tap = tapped->tap;

    tapped->inner->on_step = link->on_step;
    tapped->inner->context = link->context;
    int r = tapped->inner->run(tapped->inner, batch, first, end, error);

    for (const struct op *op = batch->ops + first; op < batch->ops + end; op++) {
        tap->traffic.bytes += op_wire_bytes(&tapped->config, op);
        tap->traffic.transfers += op->kind != OP_DELAY && op->kind != OP_LINE;
        if (!tap->quiet) {
            AUTO_FREE char *text = trace_op(&tapped->config, batch, op);
            AUTO_FREE char *line = xasprintf("%s: %s", tapped->config.name, text);
            transcript_add(&tap->log, line);
        }
    }
    return r;
}

static void tap_close(struct link *link)
{
    struct tapped_link *tapped = (struct tapped_link *)link;

    tapped->inner->close(tapped->inner);
    free(tapped);
}

static void tap_acknowledge(struct link *link)
{
    struct tapped_link *tapped = (struct tapped_link *)link;

    tapped->inner->acknowledge(tapped->inner);
}

static int tap_open(struct platform *platform, const struct chip_config *config, struct link **link,
                    struct error *error)
{
    struct tap *tap = CONTAINER_OF(platform, struct tap, platform);
    struct platform *models = sim_platform(tap->sim);
    struct link *inner;
    int r = models->open(models, config, &inner, error);

    if (r < 0)
        return r;

    struct tapped_link *tapped = xcalloc(1, sizeof(*tapped));
    *tapped = (struct tapped_link){
        {tap_run, tap_close, tap_acknowledge, .interrupt_fd = -1, .burst = inner->burst},
        inner,
        tap,
        *config};
    *link = &tapped->link;
    return 0;
}

static void tap_configure(struct platform *platform, const struct chip_config *config)
{
    sim_configure(CONTAINER_OF(platform, struct tap, platform)->sim, config);
}

static void tap_read_light(struct platform *platform, const struct chip_config *config,
                           double *light)
{
    sim_light(CONTAINER_OF(platform, struct tap, platform)->sim, config, light);
}

void tap_init(struct tap *tap, struct sim *sim)
{
    *tap = (struct tap){
        {.open = tap_open, .configure = tap_configure, .read_light = tap_read_light}, sim};
    tap_clear(tap);
}

void tap_release(struct tap *tap)
{
    free(tap->log.data);
}

const struct traffic *tap_traffic(struct tap *tap)
{
    tap->traffic.log = tap->log.data;
    return &tap->traffic;
}

void tap_clear(struct tap *tap)
{
    tap->traffic = (struct traffic){0};
    transcript_clear(&tap->log);
}
