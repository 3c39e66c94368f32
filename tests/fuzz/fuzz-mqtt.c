/* Any topic and payload give a request that a remote caller may make, or a printable sentence. */
#include <stdlib.h>
#include <string.h>

#include "client/mqtt/command.h"

#define MAX_PRIORITY 10

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

/* The input is a topic, a line's end, and the payload. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    AUTO_FREE char *topic = memcpy(xcalloc(size + 1, 1), data, size);
    size_t length = strcspn(topic, "\n"), start = MIN(length + 1, size);
    CLEANUP(command_clear) struct command command = {0};
    const struct options *options = &command.effect.options;
    struct error error;
    char shown[sizeof(error.text)];

    topic[length] = '\0';
    if (command_parse(&command, topic, data + start, size - start, MAX_PRIORITY, &error) < 0) {
        require(*error.text &&
                strcmp(printable(shown, sizeof(shown), error.text), error.text) == 0);
        return 0;
    }
    require(name_check(command.target, &error) == 0);
    require(!*options->layer || layer_is_remote(options->layer));
    require(options->priority <= MAX_PRIORITY && !options->hold);
    require(command.effect.kind != EFFECT_DRAW);
    if (command.kind == COMMAND_EFFECT)
        require(*options->layer || command_passes(&command));
    if (command.kind == COMMAND_LIGHT)
        require(color_level(look_color(look_changed(LOOK_DEFAULT, &command.change))) > 0);
    return 0;
}
