#include "daemon/model/picture.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/hash.h"

static usec_t cycle_length(const struct picture *picture)
{
    return picture->kind == PICTURE_WAVE ? picture->wave.period
                                         : picture->frame_ends[picture->n_frames - 1];
}

void picture_start_cycles(struct picture *picture, enum picture_kind kind, uint32_t count,
                          usec_t now)
{
    picture->kind = kind;
    effect_clock_start(&picture->clock, now,
                       count ? cycles_length(count, picture_cycle_time(picture), 0) : NEVER);
    if (count)
        picture->clock.deadline = now + picture->clock.total;
}

static uint8_t find_faint_below(const struct picture *picture)
{
    const uint8_t *pixels = picture->pixels;
    size_t size = picture_bytes(picture);
    unsigned channels = picture->channels;
    uint8_t brightest = 0, faintest = UINT8_MAX;

    for (size_t i = 0; i < size; i += channels) {
        uint8_t level = dot_level(pixels + i, channels);
        brightest = MAX(brightest, level);
        faintest = level ? MIN(faintest, level) : faintest;
    }

    unsigned half = (brightest + 1U) / 2;
    return faintest < half ? half : 0;
}

void picture_examine(struct picture *picture)
{
    if (picture->kind == PICTURE_WAVE) {
        picture->faint_below = (UINT8_MAX + 1) / 2;
        return;
    }
    picture->faint_below = find_faint_below(picture);
    picture->hash = hash_bytes(HASH_START, picture->pixels, picture_bytes(picture));
}

void picture_set_frame(struct picture *picture, const uint8_t *frame, unsigned channels)
{
    size_t size = picture_bytes(picture);

    if (channels == picture->channels)
        memcpy(picture->pixels, frame, size);
    else
        for (size_t i = 0; i < size; i++)
            picture->pixels[i] = dot_level(frame + 3 * i, 3);
    picture->faint_below = find_faint_below(picture);
}

struct picture *picture_ref(struct picture *picture)
{
    if (picture)
        picture->references++;
    return picture;
}

void picture_unref(struct picture *picture)
{
    if (!picture || --picture->references)
        return;
    effect_clock_release(&picture->clock);
    free(picture->pixels);
    free(picture->frame_ends);
    free(picture->time);
    free(picture);
}

size_t picture_bytes(const struct picture *picture)
{
    return (size_t)picture->width * picture->height * picture->channels * picture->n_frames;
}

bool picture_moves(const struct picture *picture, usec_t time)
{
    if (picture->kind == PICTURE_STILL || time >= picture->clock.total)
        return false;
    return picture->kind == PICTURE_FRAMES ? picture->n_frames > 1 : picture_bytes(picture) > 0;
}

bool picture_is_over(const struct picture *picture, usec_t now)
{
    return !picture_bytes(picture) ||
           (picture->kind == PICTURE_SCROLL && effect_clock_end(&picture->clock) <= now);
}

double picture_cycle_time(const struct picture *picture)
{
    return picture->kind == PICTURE_SCROLL ? scroll_pass_time(&picture->scroll)
                                           : (double)cycle_length(picture);
}

int64_t picture_position(const struct picture *picture, usec_t now)
{
    if (now == AT_REST)
        return picture->kind == PICTURE_SCROLL ? scroll_pause_position(&picture->scroll) : 0;
    if (picture->kind == PICTURE_STILL)
        return 0;

    usec_t time = effect_clock_time(&picture->clock, now);
    /* A scroll that waits to start in step is dark. A chip holds the first position instead. */
    if (picture->kind == PICTURE_SCROLL)
        return time < 0 && !picture->clock.on_chip
                   ? -1
                   : scroll_position(&picture->scroll, MAX(time, 0));

    usec_t in_cycle = CLAMP(time, 0, picture->clock.total - 1) % cycle_length(picture);
    if (picture->kind == PICTURE_WAVE)
        return wave_position(&picture->wave, in_cycle);

    int64_t frame = 0;
    while (picture->frame_ends[frame] <= in_cycle)
        frame++;
    return frame;
}

usec_t picture_next_change(const struct picture *picture, usec_t now)
{
    usec_t time = MAX(effect_clock_time(&picture->clock, now), 0);
    usec_t start, end;

    if (!picture_moves(picture, time))
        return NEVER;
    if (picture->kind == PICTURE_WAVE)
        return frame_align(
            effect_clock_when(&picture->clock, wave_next_step(&picture->wave, time)));

    int64_t position = picture_position(picture, now);
    if (picture->kind == PICTURE_SCROLL) {
        start = scroll_step_time(&picture->scroll, position);
        end = scroll_step_time(&picture->scroll, position + 1);
    } else {
        usec_t cycle = time - time % cycle_length(picture);
        start = cycle + (position ? picture->frame_ends[position - 1] : 0);
        end = cycle + picture->frame_ends[position];
    }

    usec_t moment = effect_clock_when(&picture->clock, end);
    return may_wait_for_frame(end - start,
                              picture->kind == PICTURE_SCROLL ? NEVER : cycle_length(picture))
               ? frame_align(moment)
               : moment;
}

static struct view wave_view(const struct picture *picture, int64_t position)
{
    struct view view = {.pixels = picture->pixels,
                        .channels = picture->channels,
                        .width = LIMIT_DISPLAY_SIDE,
                        .height = LIMIT_DISPLAY_SIDE};
    bool vertical = direction_is_vertical(picture->wave.direction);

    wave_paint(&picture->wave, position, picture->pixels);
    *(vertical ? &view.height : &view.width) = picture->wave.length;
    *(vertical ? &view.row_bytes : &view.column_bytes) = picture->channels;
    view.span_x = view.width;
    view.span_y = view.height;
    return view;
}

struct view picture_view(const struct picture *picture, int64_t position)
{
    if (picture->kind == PICTURE_WAVE)
        return wave_view(picture, position);

    struct view view = {
        .pixels = picture->pixels,
        .left = picture->left,
        .top = picture->top,
        .width = picture->width,
        .height = picture->height,
        .channels = picture->channels,
        .column_bytes = picture->channels,
        .row_bytes = picture->channels * picture->width,
        .span_x = picture->width,
        .span_y = picture->height,
    };
    if (picture->kind != PICTURE_SCROLL) {
        view.pixels += (size_t)position % picture->n_frames * view.row_bytes * picture->height;
        return view;
    }

    struct scroll_place place = scroll_place(&picture->scroll, position);
    bool vertical = direction_is_vertical(picture->scroll.direction);
    *(vertical ? &view.top : &view.left) = place.offset;
    *(vertical ? &view.span_y : &view.span_x) += (place.copies - 1) * place.pitch;
    view.pitch = place.copies > 1 ? place.pitch : 0;
    return view;
}
