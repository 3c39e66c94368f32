#include "client/ledctl/display.h"

#include "client/lib/inventory.h"

int display_find(struct cli *cli, const char *name, struct fitting *fitting)
{
    AUTO_VALUE struct value properties = {0};

    int result = call_get(cli->client, LEDD_OUTPUT, name, NULL, &properties);
    if (result >= 0 && !object_is_display(&(struct object){name, &properties}))
        result = -ENXIO;
    fitting->display.width = value_get_integer(&properties, "Width");
    fitting->display.height = value_get_integer(&properties, "Height");
    fitting->color = value_get_integer(&properties, "Color");
    return inventory_explain(cli->client, result, LEDD_DISPLAY, name);
}

/* An earlier ledd has no property Segments, so read all of them. */
static int refuse_digits(struct cli *cli, const char *name)
{
    AUTO_VALUE struct value properties = {0};

    int result = call_get(cli->client, LEDD_DISPLAY, name, NULL, &properties);
    if (result >= 0 && object_segments(&(struct object){.extra = &properties}))
        return error_set(cli->error, ENOTSUP,
                         "\"%s\" has digits and no dots, so it cannot show a picture; use text",
                         name);
    return result;
}

int display_find_dots(struct cli *cli, const char *name, struct fitting *fitting)
{
    int result = display_find(cli, name, fitting);

    return result >= 0 && fitting->display.height == 1 ? refuse_digits(cli, name) : result;
}
