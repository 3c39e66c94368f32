#include "daemon/device/controls.h"

#include <string.h>

#include "protocol/log.h"

bool control_next_override(const struct chip_config *file, const struct chip_config *live,
                           size_t *index, struct override *override)
{
    for (; chip_get_control(file, *index, &override->name, override->in_file); ++*index) {
        chip_get_control(live, *index, &override->name, override->value);
        if (strcmp(override->in_file, override->value) != 0) {
            ++*index;
            return true;
        }
    }
    return false;
}

void control_reapply(struct chip_config *config, const struct override *override)
{
    char value[KEY_TEXT_SIZE];
    struct error error;
    const char *name;

    for (size_t i = 0; chip_get_control(config, i, &name, value); i++)
        if (strcmp(name, override->name) == 0 && strcmp(value, override->in_file) == 0 &&
            chip_set_control(config, name, override->value, &error) < 0)
            log_line(LOG_WARNING, "%s: %s is the board file's again: %s", config->name, name,
                     error.text);
}
