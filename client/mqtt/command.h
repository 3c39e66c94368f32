/* A remote command, read from its topic and payload, and held against what a stranger may ask. */
#pragma once

#include "client/mqtt/look.h"
#include "protocol/effect.h"

#define LIMIT_PAYLOAD_BYTES LIMIT_TEXT_BYTES

/* Every layer that the bridge writes starts so. No scene's or rule's layer can, for the colon. */
#define REMOTE_PREFIX "mqtt:"
#define MAIN_LAYER REMOTE_PREFIX "default"
#define SCENE_PREFIX REMOTE_PREFIX "scene-"

enum command_kind {
    COMMAND_LIGHT,
    COMMAND_EFFECT,
    COMMAND_CLEAR,
    COMMAND_TEXT,
    COMMAND_NOTIFY,
    COMMAND_PLAY,
    COMMAND_STOP,
};

struct command {
    enum command_kind kind;
    char target[NAME_SIZE];    /* an output, or a scene */
    struct look_change change; /* light */
    /*
     * The layer is a remote layer. It is empty for an effect that ends by itself and needs a layer
     * of its own, and for clearing all remote layers. A text's and a notification's priority
     * is raised when the command is carried out.
     */
    struct effect effect;
};

/* `topic` is the part after "ledd/ID/". Clear the command in either case. */
int command_parse(struct command *command, const char *topic, const void *payload, size_t size,
                  int32_t max_priority, struct error *error);
void command_clear(struct command *command);
/* Whether it shows something for a while, rather than setting a state. */
bool command_passes(const struct command *command);

/* Of a remote request that states none: that of a local request, if that is allowed. */
static inline int32_t usual_priority(int32_t max_priority)
{
    return MIN(0, max_priority);
}

/* Of a notification or a flash, which a later text or colour at `main_priority` must not hide. */
static inline int32_t notice_priority(int32_t main_priority, int32_t max_priority)
{
    return main_priority < max_priority ? main_priority + 1 : max_priority;
}

bool layer_is_remote(const char *name);
bool layer_is_remote_scene(const char *name);
/* The options of a remote request on this layer, which may be empty. */
struct options remote_options(const char *layer, int32_t priority);
