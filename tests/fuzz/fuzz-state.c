/* Both state files: whatever is taken in must also be safe to show. */
#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "backends/sim/sim.h"
#include "daemon/core/reload.h"
#include "daemon/core/scheduler.h"
#include "daemon/state/state.h"
#include "protocol/hash.h"
#include "protocol/log.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char board[] = "chips:\n"
                            "  rgb: {type: lv5236v, i2c: 1, offload: all}\n"
                            "  front: {type: stled524, spi: /dev/spidev0.0, offload: all}\n"
                            "lights:\n"
                            "  status: {chip: rgb, red: R1, green: G1, blue: B1}\n"
                            "  alarm: {chip: rgb, red: R2, green: G2, blue: B2}\n"
                            "  power: {chip: rgb, channel: G3, default: set on}\n"
                            "displays:\n"
                            "  panel: {chip: front}\n"
                            "  ticker: {of: panel, x: 0, y: 0, width: 20, height: 5}\n"
                            "  icon: {of: panel, x: 20, y: 0, width: 4, height: 5}\n";

static usec_t now;

static usec_t clock_now(struct clock *clock)
{
    return now;
}

static void clock_sleep(struct clock *clock, usec_t duration)
{
    now += duration;
}

static void discard_line(void *context, const char *line)
{
}

/* With the checksum put right, the fuzzer gets past it. */
static struct blob with_checksum(const uint8_t *data, size_t size)
{
    struct blob blob = {xmemdup(data, size), size};
    uint64_t hash;

    if (size >= sizeof(hash)) {
        hash = htole64(hash_bytes(HASH_START, data, size - sizeof(hash)));
        memcpy(blob.data + size - sizeof(hash), &hash, sizeof(hash));
    }
    return blob;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const no_folders[] = {NULL};
    static struct loader loader = {.chip_folders = no_folders};
    struct clock clock = {clock_now, clock_sleep, clock_now};
    struct sim *sim = sim_new(&clock);
    struct core_options options = {&clock, sim_platform(sim), -1};
    struct blob as_is = {xmemdup(data, size), size};
    struct blob checked = with_checksum(data, size);
    struct report report = {0};
    struct loaded_board loaded;
    struct error error;

    now = 1000 * SECOND;
    log_redirect(discard_line, NULL);
    if (!loaded_board_read(&loaded, &loader, "board.yaml", board, &report))
        abort();

    struct core *core = core_new(&options);
    core_load_board(core, &loaded);
    bool taken = brightness_decode(core, as_is, &error) == 0 ||
                 layers_decode(core, checked, NULL, &error) == 0;
    for (int frame = 0; taken && frame < 20; frame++) {
        usec_t next = core_run(core);
        now = CLAMP(next, now + 1, now + 60 * SECOND);
    }
    free(layers_encode(core, NULL).data);
    free(as_is.data);
    free(checked.data);
    core_free(core);
    options.platform->free(options.platform);
    return 0;
}
