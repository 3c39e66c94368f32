/* The rig's life and clock: starting, running, reloading and stopping the daemon. */
#include <stdlib.h>

#include "daemon/core/reload.h"
#include "daemon/core/scheduler.h"
#include "daemon/device/run.h"
#include "daemon/state/state.h"
#include "protocol/log.h"
#include "tests/support/rig-private.h"

struct finish {
    uint32_t id;
    const char *reason;
};

static const char *const chip_folders[] = {SOURCE_DIR "/backends/chips/descriptions", NULL};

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

static void on_finished(void *context, uint32_t id, const char *reason)
{
    struct rig *rig = context;

    rig->n_signals++;
    if (rig->tap.quiet)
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
                                   .platform = &rig->tap.platform,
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
    rig->sim = sim_new(&rig->clock);
    tap_init(&rig->tap, rig->sim);
    rig->loader.chip_folders = chip_folders;
    rig->board = xstrdup(board);
    transcript_clear(&rig->log);
    log_redirect(transcript_add, &rig->log);
    make_core(rig);
    return rig;
}

void rig_advance(struct rig *rig)
{
    for (unsigned round = 0; (rig->next = core_run(rig->core)) <= rig->now; round++)
        if (round > 1000)
            fail_msg("the daemon never sleeps");
}

void rig_start(struct rig *rig)
{
    rig_advance(rig);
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
    tap_release(&rig->tap);
    free(rig->log.data);
    free(rig->light);
    free(rig->wanted);
    free(rig);
    if (breaches)
        fail_msg("%u datasheet rules were broken, first: %s", breaches, first.text);
}

struct output *rig_output(const struct rig *rig, const char *name)
{
    struct output *output = outputs_find(&rig->core->outputs, name);

    if (!output)
        fail_msg("there is no output \"%s\"", name);
    return output;
}

struct device *rig_device(const struct rig *rig, const char *name)
{
    struct device *device = devices_find(&rig->core->devices, name);

    if (!device)
        fail_msg("there is no chip \"%s\"", name);
    return device;
}

void rig_stop(struct rig *rig)
{
    core_stop(rig->core);
    rig_advance(rig);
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
    rig_advance(rig);
}

const char *rig_reload(struct rig *rig, const char *board)
{
    struct loaded_board loaded;

    if (load(&rig->loader, board, &loaded, &board_errors)) {
        char *copy = xstrdup(board);
        free(rig->board);
        rig->board = copy;
        core_load_board(rig->core, &loaded);
        rig_advance(rig);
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

    rig_advance(rig);
    for (;;) {
        struct device *source = NULL;
        usec_t interrupt = next_interrupt(rig, &source);
        usec_t next = MIN(rig->next, interrupt);
        if (next > end)
            break;

        rig->now = MAX(rig->now, next);
        rig->tap.traffic.wakeups++;
        if (source && interrupt <= rig->now)
            devices_interrupt(&rig->core->devices, source);
        rig_advance(rig);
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
    rig->tap.quiet = true;
    log_redirect(discard_line, NULL);
}

size_t rig_finishes(const struct rig *rig)
{
    return rig->n_signals;
}

const struct traffic *rig_traffic(struct rig *rig)
{
    return tap_traffic(&rig->tap);
}

void rig_clear_traffic(struct rig *rig)
{
    tap_clear(&rig->tap);
}
