#include "tests/daemon/random-requests.h"

#include <stdio.h>
#include <stdlib.h>

#include "protocol/names.h"

const char *const random_chips[N_RANDOM_CHIPS] = {"ring", "bar", "phone", "cover", "front"};

static const char *const lights[] = {"status", "disk", "wan",    "notify", "left",
                                     "right",  "keys", "charge", "all"};
static const char *const displays[] = {"lid", "lid", "flag", "panel", "panel", "ticker", "icon"};

unsigned roll(struct dice *dice, unsigned sides)
{
    dice->state = dice->state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (unsigned)(dice->state >> 33) % sides;
}

unsigned first_seed(void)
{
    const char *seed = getenv("LEDD_TEST_SEED");

    return seed ? strtoul(seed, NULL, 10) : 1;
}

unsigned last_seed(void)
{
    const char *count = getenv("LEDD_TEST_SEEDS");

    return getenv("LEDD_TEST_SEED") ? first_seed() : count ? strtoul(count, NULL, 10) : 12;
}

struct rig *random_rig(const char *keys, const char *i2c_keys)
{
    AUTO_FREE char *board =
        xasprintf("chips:\n"
                  "  ring: {type: lv5236v, i2c: 1, address: 0x41%s%s}\n"
                  "  bar: {type: lv5235v, spi: /dev/spidev0.1, address: 0x42%s}\n"
                  "  phone: {type: lv5223gr, i2c: 1%s%s}\n"
                  "  cover: {type: lv5230lg, i2c: 1%s%s}\n"
                  "  front: {type: stled524, spi: /dev/spidev0.0%s}\n"
                  "lights:\n"
                  "  status: {chip: ring, red: R1, green: G1, blue: B1, default: set green}\n"
                  "  disk: {chip: ring, channel: G8}\n"
                  "  wan: {chip: bar, red: R6, green: G6, blue: B6, gamma: 1}\n"
                  "  notify: {chip: phone, red: R1, green: G1, blue: B1}\n"
                  "  left: {chip: phone, red: R2, green: G2}\n"
                  "  right: {chip: phone, channel: B2}\n"
                  "  keys: {chip: phone, channel: LED3}\n"
                  "  charge: {chip: cover, channel: LED1}\n"
                  "  all: {members: [status, wan, left]}\n"
                  "displays:\n"
                  "  lid: {chip: cover, rotate: 180}\n"
                  "  flag: {of: lid, x: 12, y: 1, width: 5, height: 5}\n"
                  "  panel: {chip: front}\n"
                  "  ticker: {of: panel, x: 0, y: 0, width: 20, height: 5}\n"
                  "  icon: {of: panel, x: 20, y: 0, width: 4, height: 5}\n",
                  keys, i2c_keys, keys, keys, i2c_keys, keys, i2c_keys, keys);

    return rig_prepare(board);
}

static const struct ref_chip board_chips[] = {{"ring", REF_LV523X},    {"bar", REF_LV523X},
                                              {"phone", REF_LV5223GR}, {"cover", REF_LV5230LG},
                                              {"front", REF_STLED524}, {0}};

static const struct ref_output board_outputs[] = {
    {"status", "ring", {"R1", "G1", "B1"}, .default_effect = "set green"},
    {"disk", "ring", {[REF_MONO] = "G8"}},
    {"wan", "bar", {"R6", "G6", "B6"}, .gamma = 1},
    {"notify", "phone", {"R1", "G1", "B1"}},
    {"left", "phone", {"R2", "G2"}},
    {"right", "phone", {[REF_MONO] = "B2"}},
    {"keys", "phone", {[REF_MONO] = "LED3"}},
    {"charge", "cover", {[REF_MONO] = "LED1"}},
    {"all", .members = {"status", "wan", "left"}},
    {"lid", "cover", .width = 17, .height = 7, .rotate = 180},
    {"flag", .of = "lid", .x = 12, .y = 1, .width = 5, .height = 5},
    {"panel", "front", .width = 24, .height = 5},
    {"ticker", .of = "panel", .width = 20, .height = 5},
    {"icon", .of = "panel", .x = 20, .width = 4, .height = 5},
    {0},
};

const struct ref_board random_board = {.chips = board_chips, .outputs = board_outputs};

void random_tell(struct rig *rig, const char *output, const char *what)
{
    if (getenv("LEDD_TEST_VERBOSE"))
        printf("%s%.3f %s: %s\n", rig_traffic(rig)->log, (double)rig_now(rig) / SECOND, output,
               what);
    rig_clear_traffic(rig);
}

/* `moves` keeps a request off the layers that stay. */
static void random_options(struct dice *dice, bool moves, bool countable, char *text, size_t size)
{
    static const char *const endings[] = {"--layer moving", "--layer moving", "--for 3s",
                                          "--count 1 --for 9s", "--count 3 --for 9s"};
    static const char *const stays[] = {"", "", "--layer a", "--layer b", "--for 2s"};
    const char *lifetime = moves ? endings[roll(dice, countable ? 5 : 3)] : PICK(dice, stays);

    snprintf(text, size, "%s --priority %u", lifetime, roll(dice, 3));
}

/* Many of the times are ones that an engine has. */
static bool random_level_effect(struct dice *dice, char *text, size_t size)
{
    static const char *const colors[] = {"on",     "on",      "off", "red",
                                         "orange", "#0040c0", "1%",  "50%"};
    static const char *const cycles[] = {"blink %s",
                                         "blink %s 250ms",
                                         "blink %s 200ms 800ms",
                                         "blink %s 130ms 70ms",
                                         "breathe %s 2s",
                                         "breathe %s 1500ms",
                                         "breathe %s 1s",
                                         "breathe %s 2s --phase 25%%",
                                         "pattern %s:300ms off:0 lime:200ms",
                                         "pattern %s:500ms %s:0 off:500ms off:0"};
    static const unsigned fades[] = {0, 130, 500, 1000, 2000};
    const char *color = PICK(dice, colors);
    unsigned kind = roll(dice, 4);

    if (kind == 0)
        snprintf(text, size, "set %s", color);
    else if (kind == 1)
        snprintf(text, size, "fade %s %ums", color, PICK(dice, fades));
    else
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
        snprintf(text, size, PICK(dice, cycles), color, color);
#pragma GCC diagnostic pop
    return kind > 1;
}

static void random_drawing(struct pair pair, struct dice *dice, const char *display)
{
    static const uint8_t values[] = {0, 0, 0, 255, 255, 128};
    static const uint32_t times[][3] = {{200, 200, 200}, {500, 500, 30}, {40, 300, 90}};
    uint8_t pixels[3 * RANDOM_DOTS_MAX];
    size_t n_frames = 1 + roll(dice, 3);
    char options[64];

    for (size_t i = 0; i < sizeof(pixels); i++)
        pixels[i] = PICK(dice, values);
    random_options(dice, n_frames > 1, true, options, sizeof(options));
    random_tell(pair.rig, display, options);
    pair_draw(pair, display,
              (struct ref_frames){n_frames, 1, pixels, n_frames > 1 ? PICK(dice, times) : NULL},
              options);
}

static bool random_text(struct dice *dice, char *text, size_t size)
{
    static const char *const words[] = {"HI", "'Hello, world'", "'THE QUICK BROWN FOX JUMPS'",
                                        "''"};
    static const char *const ways[] = {"left", "left", "right", "up", "down"};
    static const unsigned speeds[] = {10, 10, 20, 7, 33};

    if (roll(dice, 3) == 0) {
        snprintf(text, size, "text %s --level %u", roll(dice, 2) ? "1" : "!",
                 roll(dice, 2) ? 255 : 150);
        return false;
    }
    const char *word = PICK(dice, words);
    const char *way = PICK(dice, ways);
    snprintf(text, size, "scroll %s --direction %s --speed %u", word, way, PICK(dice, speeds));
    return true;
}

void random_request(struct pair pair, struct dice *dice)
{
    static const double brightnesses[] = {1, 1, 1, 0.5, 0.1, 0};
    static const char *const layers[] = {NULL, NULL, "default", "moving", "a"};
    struct rig *rig = pair.rig;
    bool on_display = roll(dice, 2);
    const char *output = on_display ? PICK(dice, displays) : PICK(dice, lights);
    unsigned kind = roll(dice, 16);
    char effect[96], options[64], line[192];

    if (kind < 3 || rig_layer_count(rig, output) == LIMIT_LAYERS) {
        const char *layer = PICK(dice, layers);
        random_tell(rig, output, layer ? layer : "clear all");
        pair_clear(pair, output, layer);
    } else if (kind == 3) {
        double brightness = PICK(dice, brightnesses);
        random_tell(rig, output, "brightness");
        pair_brightness(pair, roll(dice, 2) ? output : NULL, brightness);
    } else if (on_display && kind < 6) {
        random_drawing(pair, dice, output);
    } else {
        bool moves = on_display && kind < 10 ? random_text(dice, effect, sizeof(effect))
                                             : random_level_effect(dice, effect, sizeof(effect));
        /* A fade on a display may take over a picture that moves. */
        bool may_move = moves || (on_display && strncmp(effect, "fade", 4) == 0);
        random_options(dice, may_move, moves, options, sizeof(options));
        snprintf(line, sizeof(line), "%s %s", effect, options);
        random_tell(rig, output, line);
        pair_do(pair, output, line);
    }
}

void random_dim(struct pair pair, struct dice *dice, double lowest)
{
    static const double levels[] = {1, 0.8, 0.5, 0.1, 0};
    static const char *const lifetimes[] = {"", "--for 900ms", "--for 4s", "--layer a --for 5s"};
    char options[64], what[96];

    if (roll(dice, 10))
        return;

    double level = fmax(PICK(dice, levels), lowest);
    const char *lifetime = PICK(dice, lifetimes);
    snprintf(options, sizeof(options), "%s --priority %d", lifetime, (int)roll(dice, 4) - 2);
    snprintf(what, sizeof(what), "%g %s", level, options);
    random_tell(pair.rig, "dim", what);
    pair_dim(pair, level, options);
}

void random_settle(struct pair pair)
{
    for (size_t i = 0; i < ARRAY_SIZE(lights); i++)
        pair_clear(pair, lights[i], "moving");
    for (size_t i = 0; i < ARRAY_SIZE(displays); i++)
        pair_clear(pair, displays[i], "moving");
    rig_run(pair.rig, 10 * SECOND);
}
