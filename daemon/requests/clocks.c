#include "daemon/requests/clocks.h"

#include <time.h>

#include "daemon/model/text-picture.h"
#include "protocol/log.h"

enum pass { PASS_UPDATE, PASS_INVALIDATE, PASS_STOP };

/* The picture of a clock that the layer is, or has replaced; else NULL. */
static struct picture *clock_of(const struct layer *layer)
{
    if (layer && layer->inheritance.active)
        layer = layer->inheritance.replaced;

    struct picture *picture = layer && layer->n_pieces ? layer->pieces[0].picture : NULL;
    return picture && picture->time ? picture : NULL;
}

static void draw(struct requests *requests, const struct output *display, struct picture *picture,
                 enum pass pass)
{
    usec_t wall = requests->clock->wall(requests->clock);
    uint64_t before = picture->hash;
    struct error error;

    if (pass == PASS_STOP)
        wall -= wall % SECOND;
    /* Only this call reads /etc/localtime again. */
    tzset();
    if (picture_show_time(picture, display->config, requests->outputs->fonts, wall,
                          requests_now(requests), &error) < 0) {
        log_line(LOG_WARNING, "%s: its clock stands still: %s", display->config->name, error.text);
        picture->time->due = NEVER;
    }
    if (pass == PASS_STOP)
        picture->time->due = NEVER;
    /* Layers on the whole display may have inherited the picture. */
    if (picture->hash != before)
        devices_invalidate(requests->devices, display->root);
}

static usec_t visit(struct requests *requests, const struct layer *layer, enum pass pass,
                    usec_t now)
{
    struct picture *picture = clock_of(layer);

    if (!picture)
        return NEVER;
    requests->shows_time = true;
    if (pass == PASS_INVALIDATE)
        picture->time->due = 0;
    else if (pass == PASS_STOP || now >= picture->time->due)
        draw(requests, layer->output, picture, pass);
    return picture->time->due;
}

static usec_t visit_all(struct requests *requests, enum pass pass, usec_t now)
{
    usec_t next = NEVER;

    requests->shows_time = false;
    for (size_t i = 0; i < requests->outputs->count; i++) {
        const struct output *output = &requests->outputs->all[i];
        if (output->config->kind != OUTPUT_DISPLAY)
            continue;

        usec_t due = visit(requests, output->default_layer, pass, now);
        for (const struct layer *layer = output->top; layer; layer = layer->below) {
            usec_t layer_due = visit(requests, layer, pass, now);
            due = MIN(due, layer_due);
        }
        next = MIN(next, due);
    }
    return next;
}

usec_t clocks_update(struct requests *requests, usec_t now)
{
    return visit_all(requests, PASS_UPDATE, now);
}

void clocks_invalidate(struct requests *requests)
{
    visit_all(requests, PASS_INVALIDATE, 0);
    requests_reschedule(requests);
}

void clocks_stop(struct requests *requests, usec_t now)
{
    visit_all(requests, PASS_STOP, now);
}
