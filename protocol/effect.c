#include "protocol/effect.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/units.h"

#define DESCRIBED_STEPS 6
#define DESCRIBED_TEXT_BYTES 48

const char *const effect_names[] = {"set",  "fade", "blink", "breathe", "pattern", "text", "scroll",
                                    "draw", "bar",  "chase", "rainbow", "clock",   NULL};

void effect_clear(struct effect *effect)
{
    free(effect->steps);
    free(effect->text);
    free(effect->pixels);
    free(effect->frame_ms);
    *effect = (struct effect){0};
}

void effect_free(struct effect *effect)
{
    if (effect)
        effect_clear(effect);
    free(effect);
}

bool effect_is_picture(enum effect_kind kind)
{
    return effect_is_text(kind) || kind == EFFECT_DRAW || kind == EFFECT_BAR ||
           kind == EFFECT_CHASE || kind == EFFECT_CLOCK;
}

bool effect_is_text(enum effect_kind kind)
{
    return kind == EFFECT_TEXT || kind == EFFECT_SCROLL;
}

static int check_pattern(const struct effect *effect, struct error *error)
{
    if (!effect->n_steps)
        return error_set(error, EINVAL, "a pattern needs at least one step");
    if (effect->n_steps > LIMIT_PATTERN_STEPS)
        return error_set(error, EINVAL, "the pattern has %zu steps; the limit is %d",
                         effect->n_steps, LIMIT_PATTERN_STEPS);
    for (size_t i = 0; i < effect->n_steps; i++)
        if (effect->steps[i].ms)
            return 0;
    return error_set(error, EINVAL, "the pattern takes no time; give a step a duration above 0");
}

static int check_text(const char *text, struct error *error)
{
    size_t size = strlen(text);

    if (size > LIMIT_TEXT_BYTES)
        return error_set(error, EINVAL, "the text has %zu bytes; the limit is %d", size,
                         LIMIT_TEXT_BYTES);

    const char *invalid = utf8_find_invalid(text);
    if (invalid)
        return error_set(error, EINVAL,
                         "the text is not valid UTF-8 (byte %zu is 0x%02x); convert it, for "
                         "example with iconv",
                         (size_t)(invalid - text) + 1, (uint8_t)*invalid);
    return 0;
}

static int never_ends(const char *what, struct error *error)
{
    return error_set(error, EINVAL,
                     "%s does not repeat, so it takes no count; end it with a timeout (--for)",
                     what);
}

static int check_draw(const struct effect *effect, struct error *error)
{
    uint64_t dots = (uint64_t)effect->width * effect->height;

    if (!effect->n_frames)
        return effect->text ? 0 : error_set(error, EINVAL, "an animation needs at least one frame");
    if (!dots)
        return error_set(error, EINVAL,
                         "the picture is %" PRIu32 "x%" PRIu32 "; it needs at least one dot",
                         effect->width, effect->height);
    if (effect->n_frames > LIMIT_FRAMES)
        return error_set(error, EINVAL, "the animation has %zu frames; the limit is %d",
                         effect->n_frames, LIMIT_FRAMES);
    if (dots > LIMIT_ANIMATION_BYTES / effect->n_frames / effect_channels(effect))
        return error_set(error, EINVAL, "the %s is too large; the limit is %u MiB, at %s a dot",
                         effect->frame_ms ? "animation" : "picture", LIMIT_ANIMATION_BYTES >> 20,
                         effect_channels(effect) == 1 ? "a byte" : "three bytes");
    if (!effect->frame_ms)
        return effect->options.count ? never_ends("a still picture", error) : 0;
    for (size_t i = 0; i < effect->n_frames; i++)
        if (effect->frame_ms[i])
            return 0;
    return error_set(error, EINVAL, "the animation takes no time; give a frame a duration above 0");
}

int effect_check(const struct effect *effect, struct error *error)
{
    switch (effect->kind) {
    case EFFECT_SET:
        return effect->options.count ? never_ends("set", error) : 0;
    case EFFECT_FADE:
        return 0;
    case EFFECT_BLINK:
        if (!effect->ms && !effect->off_ms)
            return error_set(error, EINVAL, "the blink takes no time; give it a duration above 0");
        return 0;
    case EFFECT_BREATHE:
    case EFFECT_CHASE:
    case EFFECT_RAINBOW:
        if (!effect->ms)
            return error_set(error, EINVAL, "the %s takes no time; give it a period above 0",
                             effect->kind == EFFECT_BREATHE ? "breath"
                                                            : effect_names[effect->kind]);
        return 0;
    case EFFECT_BAR:
        if (!(effect->part >= 0 && effect->part <= 1))
            return error_set(error, EINVAL, "a bar's part goes from 0 to 1, so it cannot be %g",
                             effect->part);
        return effect->options.count ? never_ends("a bar", error) : 0;
    case EFFECT_PATTERN:
        return check_pattern(effect, error);
    case EFFECT_TEXT:
    case EFFECT_SCROLL:
        return check_text(effect->text ? effect->text : "", error);
    case EFFECT_CLOCK:
        return effect->options.count ? never_ends("a clock", error)
                                     : check_text(effect->text ? effect->text : "", error);
    case EFFECT_DRAW:
        return check_draw(effect, error);
    }
    return error_set(error, EINVAL, "unknown effect %d", effect->kind);
}

static void describe_color(FILE *out, struct color color)
{
    char text[COLOR_TEXT_SIZE];

    fprintf(out, " %s", color_format(color, text));
}

static void describe_time(FILE *out, char before, uint32_t ms)
{
    char text[QUANTITY_TEXT_SIZE];

    fprintf(out, "%c%s", before, quantity_format(ms * MSEC, UNIT_TIME, text));
}

static void describe_steps(FILE *out, const struct effect *effect)
{
    for (size_t i = 0; i < MIN(effect->n_steps, DESCRIBED_STEPS); i++) {
        describe_color(out, effect->steps[i].color);
        describe_time(out, ':', effect->steps[i].ms);
    }
    if (effect->n_steps > DESCRIBED_STEPS)
        fprintf(out, " ... (%zu steps)", effect->n_steps);
}

static void describe_text(FILE *out, const char *text)
{
    const char *start = text;
    uint32_t code;

    fputs(" \"", out);
    while (*text && text - start < DESCRIBED_TEXT_BYTES) {
        size_t length = utf8_decode(text, &code);
        if (*text == '"' || *text == '\\')
            fputc('\\', out);
        text += fwrite(text, 1, MAX(length, 1), out);
    }
    fputs(*text ? "...\"" : "\"", out);
}

static void describe_arguments(FILE *out, const struct effect *effect)
{
    if (effect->kind == EFFECT_PATTERN) {
        describe_steps(out, effect);
    } else if (effect->kind == EFFECT_DRAW && effect->n_frames) {
        fprintf(out, " %" PRIu32 "x%" PRIu32, effect->width, effect->height);
        if (effect->n_frames > 1)
            fprintf(out, " (%zu frames)", effect->n_frames);
    } else if (effect->kind == EFFECT_BAR) {
        fprintf(out, " %.4g%%", effect->part * 100);
        describe_color(out, effect->color);
    } else if (effect->kind == EFFECT_RAINBOW) {
        describe_time(out, ' ', effect->ms);
    } else if (effect_is_text(effect->kind) || effect->kind == EFFECT_DRAW ||
               effect->kind == EFFECT_CLOCK) {
        describe_text(out, effect->text ? effect->text : "");
    } else {
        describe_color(out, effect->color);
        if (effect->kind != EFFECT_SET)
            describe_time(out, ' ', effect->ms);
        if (effect->kind == EFFECT_BLINK)
            describe_time(out, ' ', effect->off_ms);
    }
}

const char *effect_describe(const struct effect *effect, char *text, size_t size)
{
    /* Holds the longest description, so that only printable() ever cuts one. */
    char raw[256] = "";
    FILE *out = fmemopen(raw, sizeof(raw) - 1, "w");

    if (!out)
        return printable(text, size, effect_names[effect->kind]);
    fputs(effect_names[effect->kind], out);
    describe_arguments(out, effect);
    fclose(out);
    return printable(text, size, raw);
}
