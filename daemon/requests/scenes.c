#include "daemon/requests/scenes.h"

#include <string.h>

#include "daemon/requests/submit.h"
#include "protocol/words.h"

static const struct scene_config *find_scene(const struct requests *requests, const char *name,
                                             struct error *error)
{
    const struct board *board = requests->outputs->board;
    struct choices choices = {.word = name};

    for (size_t i = 0; i < board->n_scenes; i++)
        if (strcmp(board->scenes[i].name, name) == 0)
            return &board->scenes[i];
    for (size_t i = 0; i < board->n_scenes; i++)
        choices_add(&choices, board->scenes[i].name);
    if (board->n_scenes)
        choices_error(&choices, "scene", error);
    else
        error_set(error, EINVAL, "unknown scene \"%s\": the board file defines none", name);
    return NULL;
}

static struct effect scene_effect(const struct scene_config *scene, const struct effect *written,
                                  const struct options *options)
{
    struct effect effect = *written;

    if (options->given & BIT(OPTION_PRIORITY))
        effect.options.priority = options->priority;
    else
        effect.options.priority = scene_priority(scene, written);
    if (options->count && effect.kind != EFFECT_SET && effect.kind != EFFECT_BAR &&
        effect.kind != EFFECT_CLOCK)
        effect.options.count = options->count;
    effect.options.exact |= options->exact;
    effect.options.sync |= options->sync;
    if (options->given & BIT(OPTION_CONTINUE)) {
        effect.options.given |= BIT(OPTION_CONTINUE);
        effect.options.continues = options->continues;
    }
    return effect;
}

static int check_scene_options(const struct options *options, struct error *error)
{
    unsigned allowed = options_suiting(SUITS_SCENE);

    for (enum option_id option = 0; option < N_OPTIONS; option++)
        if (options->given & ~allowed & BIT(option))
            return error_set(error, EINVAL,
                             "the option \"%s\" is for one effect; put it in the scene's part",
                             option_table[option].name);
    return 0;
}

int scene_play(struct requests *requests, const char *scene, const struct options *options,
               const char *owner, uint32_t *id, struct error *error)
{
    const struct scene_config *config = find_scene(requests, scene, error);
    bool any_counted = false;

    if (!config || check_scene_options(options, error) < 0)
        return -EINVAL;

    AUTO_FREE struct part *parts = xcalloc(config->n_parts, sizeof(*parts));
    for (size_t i = 0; i < config->n_parts; i++) {
        parts[i].output = &requests->outputs->all[config->parts[i].output];
        parts[i].effect = scene_effect(config, &config->parts[i].effect, options);
        any_counted |= parts[i].effect.options.count > 0;
    }
    if (options->count && !any_counted)
        return error_set(error, EINVAL,
                         "nothing in scene \"%s\" repeats, so a count cannot end it; use a timeout",
                         scene);
    return request_submit(requests, parts, config->n_parts, options, config->name, owner, id,
                          error);
}

int scene_stop(struct requests *requests, const char *scene, const char *caller,
               struct error *error)
{
    bool caller_plays = false;
    bool any = false;

    for (const struct request *request = requests->first; request; request = request->next) {
        bool same = *scene && strcmp(request->scene, scene) == 0;
        any |= same;
        caller_plays |= same && strcmp(request->owner, caller) == 0;
    }
    if (!any)
        return find_scene(requests, scene, error) ? 0 : -EINVAL;

    for (struct request *request = requests->first, *next; request; request = next) {
        next = request->next;
        if (strcmp(request->scene, scene) == 0 &&
            !(caller_plays && request->hold && strcmp(request->owner, caller) != 0))
            request_end(requests, request, REASON_CANCELLED);
    }
    return 0;
}
