/* The source `property`. With --user it is sought on both buses, and the session's comes first. */
#include <stdlib.h>
#include <string.h>

#include "client/rules/sources/remote.h"
#include "client/rules/sources/types.h"

struct side {
    struct remote remote;
    struct property *property;
    bool answered, found;
};

struct property {
    struct watcher watcher;
    char *words;
    struct side sides[2];
    size_t n_sides;
};

static void on_reading(struct remote *remote, struct reading reading)
{
    struct side *side = CONTAINER_OF(remote, struct side, remote);
    struct property *property = side->property;
    struct side *first = &property->sides[0], *last = &property->sides[property->n_sides - 1];
    bool had_it = side->found || !side->answered;

    side->answered = true;
    side->found = !reading.absent || strcmp(reading.text, VALUE_MISSING) != 0;
    if (side == (first->found || !first->answered ? first : last))
        watcher_report(&property->watcher, reading);
    else if (side == first && had_it)
        remote_look(&last->remote);
}

static void start(struct watcher *watcher, const struct surroundings *surroundings)
{
    struct property *property = CONTAINER_OF(watcher, struct property, watcher);
    sd_bus *const buses[] = {surroundings->session_bus, surroundings->system_bus};
    char *words[N_PROPERTY_WORDS], *rest = property->words = xstrdup(watcher->source.name);

    for (size_t i = 0; i < N_PROPERTY_WORDS; i++)
        words[i] = strsep(&rest, " ");
    for (size_t i = 0; i < ARRAY_SIZE(buses); i++) {
        if (!buses[i])
            continue;

        struct side *side = &property->sides[property->n_sides++];
        *side = (struct side){{buses[i], words[PROPERTY_SERVICE], words[PROPERTY_INTERFACE],
                               words[PROPERTY_NAME], watcher->source.interval, .read = on_reading},
                              property};
        remote_start(&side->remote, surroundings->event);
    }
    for (size_t i = 0; i < property->n_sides; i++)
        remote_set_path(&property->sides[i].remote, words[PROPERTY_PATH]);
}

static void stop(struct watcher *watcher)
{
    struct property *property = CONTAINER_OF(watcher, struct property, watcher);

    for (size_t i = 0; i < property->n_sides; i++)
        remote_stop(&property->sides[i].remote);
    free(property->words);
}

const struct watcher_type property_watcher = {sizeof(struct property), start, stop};
