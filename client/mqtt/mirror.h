/* The bridge's copy of ledd's board: what it has, and which parts need a fresh look. */
#pragma once

#include "client/lib/inventory.h"
#include "client/mqtt/look.h"
#include "client/mqtt/settings.h"

/* Supplies what a light's command leaves out. It outlasts reloads and ledd's restarts. */
struct memory {
    struct look look;
    char *text;   /* from the topic "text", while the main layer shows it; or NULL */
    bool picture; /* the display shows a picture, which "set" should dim rather than paint over */
    bool known;   /* the state has been published since the bridge started */
};

struct output {
    const struct object *object;
    const char *name;
    char path[OBJECT_PATH_SIZE];
    bool listed;             /* it is open to remote callers */
    bool composite;          /* it may share LEDs with another output */
    bool stale;              /* its layers may have changed since sight_take() */
    usec_t look_again;       /* when a fade ends that no signal will report; or NEVER */
    unsigned n_extra_layers; /* remote, beside the main layer, when last counted */
    int32_t scene_priority;  /* the highest of a remote scene among those layers, or INT32_MIN */
    int32_t main_priority;   /* as of the latest command; see layers_choose_priority() */
    struct memory memory;
};

struct mirror {
    struct client client;
    const struct settings *settings;
    bool present; /* ledd answers, and what follows is its board */
    bool stale;   /* mirror_load() is due */

    struct inventory inventory;
    struct value scene_parts; /* as Manager.SceneParts */
    struct output *outputs;   /* in the order of inventory.outputs */
    bool *chips_stale;        /* in the order of inventory.chips */
    size_t n_outputs, n_chips;
};

/* Connects to the bus. From then on, ledd's signals mark parts of the mirror as stale. */
int mirror_open(struct mirror *mirror, const struct settings *settings, bool user_bus);
void mirror_close(struct mirror *mirror);
/* Reads the board. On failure the old copy stays, and ledd is not present. */
int mirror_load(struct mirror *mirror);

/* NULL if there is none of that name. */
struct output *mirror_find(const struct mirror *mirror, const char *name);
/* Whether all outputs of the scene are listed. */
bool mirror_offers_scene(const struct mirror *mirror, const char *scene);
/* Never wrong if false. For displays, and for two groups, only their chips are compared. */
bool outputs_may_overlap(const struct output *a, const struct output *b);
bool output_offers_motion(const struct output *output, enum motion motion);
void memory_forget_text(struct memory *memory);

/* An item of `scene_parts`. */
struct part {
    const char *scene, *output;
    int32_t priority;
};

struct part part_of(const struct value *item);
