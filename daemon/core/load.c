#include "daemon/core/load.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/model/new-picture.h"
#include "daemon/util/memory.h"
#include "protocol/log.h"

static void log_report(int priority, const struct report *report)
{
    for (size_t i = 0; i < report->count; i++)
        log_line(priority, "%s", report->lines[i]);
}

static bool same_types(const struct catalog *a, const struct catalog *b)
{
    const struct chip_type *const *left = catalog_types(a);
    const struct chip_type *const *right = catalog_types(b);

    for (; *left && *right; left++, right++)
        if (strcmp((*left)->name, (*right)->name) != 0 ||
            (*left)->fingerprint != (*right)->fingerprint)
            return false;
    return !*left && !*right;
}

/* Returns an earlier catalog that has the same types, or else `catalog`. */
static struct catalog *find_known(const struct loader *loader, struct catalog *catalog)
{
    for (size_t i = 0; i < loader->n_catalogs; i++)
        if (same_types(loader->catalogs[i], catalog))
            return loader->catalogs[i];
    return catalog;
}

/* Draws a text once, so that a text which cannot be drawn is reported as an error of the file. */
static int try_effect(const struct loaded_board *loaded, const struct output_config *output,
                      const struct effect *effect, struct error *error)
{
    struct picture *picture = NULL;
    int r = 0;

    if (effect && effect_is_picture(effect->kind))
        r = picture_new(effect, output, loaded->fonts, 0, &picture, error);
    if (picture)
        r = (int)picture_bytes(picture);
    picture_unref(picture);
    return r;
}

static int check_stop_effect(const struct loaded_board *loaded, const struct output_config *output,
                             struct error *error)
{
    struct picture *picture = NULL;

    if (!output->stop_effect || !effect_is_picture(output->stop_effect->kind))
        return 0;

    int r = picture_new(output->stop_effect, output, loaded->fonts, 0, &picture, error);
    if (r >= 0 && picture->kind == PICTURE_SCROLL)
        r = error_set(error, EINVAL,
                      "the text does not fit the display's %u columns, and nothing scrolls once "
                      "ledd has stopped",
                      output->width);
    picture_unref(picture);
    return r;
}

static void check_effects(const struct loaded_board *loaded, struct report *report)
{
    const struct board *board = loaded->board;
    struct error error;
    size_t bytes = 0;

    for (size_t i = 0; i < board->n_outputs && bytes <= LIMIT_LAYER_BYTES; i++) {
        const struct output_config *output = &board->outputs[i];
        int r = try_effect(loaded, output, output->default_effect, &error);
        if (r < 0)
            report_add(report, board->path, 0, 0, "default of \"%s\": %s", output->name,
                       error.text);
        bytes += MAX(r, 0);
        if (check_stop_effect(loaded, output, &error) < 0)
            report_add(report, board->path, 0, 0, "on-stop of \"%s\": %s", output->name,
                       error.text);
    }
    if (bytes > LIMIT_LAYER_BYTES)
        report_add(report, board->path, 0, 0,
                   "the defaults' texts take more than the limit of %u MiB",
                   LIMIT_LAYER_BYTES >> 20);
}

bool loaded_board_read(struct loaded_board *loaded, struct loader *loader, const char *path,
                       const char *text, struct report *report)
{
    struct catalog *fresh = catalog_load(loader->chip_folders, report);
    size_t errors_before = report->count;

    *loaded = (struct loaded_board){0};
    if (!fresh)
        return false;

    log_report(LOG_WARNING, catalog_warnings(fresh));

    struct catalog *catalog = find_known(loader, fresh);
    catalog_refill(catalog, fresh);
    const struct chip_type *const *types = catalog_types(catalog);
    loaded->board = text ? board_parse(path, text, strlen(text), types, report)
                         : board_load(path, types, report);
    if (loaded->board)
        log_report(LOG_WARNING, &loaded->board->warnings);
    loaded->fonts = loaded->board ? fonts_load(loaded->board, report) : NULL;
    if (loaded->fonts)
        check_effects(loaded, report);

    bool good = loaded->fonts && report->count == errors_before;
    if (good)
        catalog_shed_unused(catalog, loaded->board);
    else
        loaded_board_release(loaded);
    if (good && catalog == fresh)
        *APPEND(loader->catalogs, loader->n_catalogs) = fresh;
    else
        catalog_free(fresh);
    return good;
}

bool loaded_board_open(struct loaded_board *loaded, struct loader *loader, const char *path,
                       bool optional, struct report *report)
{
    bool missing = optional && access(path, F_OK) < 0 && errno == ENOENT;
    bool good = loaded_board_read(loaded, loader, path, missing ? "" : NULL, report);

    if (missing)
        log_line(LOG_NOTICE, "there is no %s yet, so no LED is driven; see ledd.yaml(5)", path);
    log_report(LOG_ERR, report);
    /* The parsed files were most of the heap. */
    memory_trim();
    return good;
}

void loaded_board_release(struct loaded_board *loaded)
{
    if (loaded->fonts)
        fonts_free(loaded->fonts);
    if (loaded->board)
        board_free(loaded->board);
    *loaded = (struct loaded_board){0};
}

void loader_release(struct loader *loader)
{
    for (size_t i = 0; i < loader->n_catalogs; i++)
        catalog_free(loader->catalogs[i]);
    free(loader->catalogs);
    loader->catalogs = NULL;
    loader->n_catalogs = 0;
}
