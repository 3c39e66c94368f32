#include "daemon/state/store.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/state/state.h"
#include "daemon/util/worker.h"
#include "protocol/log.h"

#define SAVE_INTERVAL (500 * MSEC)
#define RETRY_INTERVAL (10 * SECOND)
/* The layers' limit, with room for their descriptions and for the defaults. */
#define FILE_SIZE_MAX (4 * LIMIT_LAYER_BYTES)

struct file_kind {
    const char *name;
    uint64_t (*revision)(const struct core *core);
    struct blob (*encode)(struct core *core, struct picture_files *files);
    int (*decode)(struct core *core, struct blob blob, struct picture_files *files,
                  struct error *error);
    bool has_pictures;
};

struct state_file {
    const struct file_kind *kind;
    char *folder;
    uint64_t saved_revision;
    struct worker *worker;
    usec_t next_save;
    bool busy, failing;

    /* While the file is busy, the worker owns everything below. */
    struct job job;
    struct blob blob;
    struct picture_files pictures;
    int result;
};

struct store {
    struct core *core;
    struct state_file files[2];
    size_t n_files;
};

static uint64_t brightness_revision(const struct core *core)
{
    return core->brightness_revision;
}

static struct blob encode_brightness(struct core *core, struct picture_files *unused)
{
    return brightness_encode(core);
}

static int decode_brightness(struct core *core, struct blob blob, struct picture_files *unused,
                             struct error *error)
{
    return brightness_decode(core, blob, error);
}

static const struct file_kind layers_kind = {"layers", core_layers_revision, layers_encode,
                                             layers_decode, .has_pictures = true};
static const struct file_kind brightness_kind = {"brightness", brightness_revision,
                                                 encode_brightness, decode_brightness};

static bool run_save(struct job *job)
{
    struct state_file *file = CONTAINER_OF(job, struct state_file, job);

    file->result = file->blob.data ? picture_files_write(&file->pictures) : -ENOMEM;
    if (file->result == 0)
        file->result = file_replace(file->folder, file->kind->name, file->blob);
    if (file->result == 0 && file->kind->has_pictures)
        picture_files_prune(&file->pictures);
    free(file->blob.data);
    return (file->result < 0) || file->failing;
}

static void restore(struct core *core, struct state_file *file)
{
    struct blob blob = {0};
    struct error error;
    int r = file_read(file->folder, file->kind->name, FILE_SIZE_MAX, &blob);

    if (r < 0)
        error_set(&error, -r, "%s", strerror(-r));
    else
        r = file->kind->decode(core, blob, &file->pictures, &error);
    free(blob.data);
    if (r >= 0 || r == -ENOENT)
        return;

    AUTO_FREE char *path = xasprintf("%s/%s", file->folder, file->kind->name);
    AUTO_FREE char *aside = xasprintf("%s.bad", path);
    bool kept = rename(path, aside) == 0;
    log_line(LOG_WARNING, "cannot use %s: %s. Starting without it%s%s", path, error.text,
             kept ? "; it is kept as " : "", kept ? aside : "");
}

static void add_file(struct store *store, const struct file_kind *kind, const char *folder)
{
    if (!folder || !*folder)
        return;

    struct state_file *file = &store->files[store->n_files++];
    *file = (struct state_file){.kind = kind, .job.run = run_save};
    /* systemd joins several folders with colons. */
    file->folder = xasprintf("%.*s", (int)strcspn(folder, ":"), folder);
    file->pictures.folder = file->folder;
    restore(store->core, file);
}

struct store *store_open(struct core *core, const char *runtime_folder, const char *state_folder)
{
    struct store *store = xcalloc(1, sizeof(*store));

    store->core = core;
    add_file(store, &layers_kind, runtime_folder);
    add_file(store, &brightness_kind, state_folder);
    return store;
}

static void collect(struct state_file *file)
{
    if (!file->busy || !job_done(&file->job))
        return;

    file->busy = false;
    picture_files_clear(&file->pictures);
    if (file->result < 0 && !file->failing)
        log_line(LOG_WARNING, "cannot save %s/%s: %s. Going on, and trying again", file->folder,
                 file->kind->name, strerror(-file->result));
    else if (file->result == 0 && file->failing)
        log_line(LOG_NOTICE, "%s/%s is saved again", file->folder, file->kind->name);
    file->failing = file->result < 0;
    if (file->failing)
        file->next_save = file->job.ended + RETRY_INTERVAL;
}

static bool is_outdated(const struct core *core, const struct state_file *file)
{
    return file->kind->revision(core) != file->saved_revision || (file->failing && !file->busy);
}

static void save(struct core *core, struct state_file *file)
{
    const struct device_environment *environment = &core->devices.environment;

    if (!file->worker)
        file->worker = worker_new(environment->clock, environment->wake_fd);
    file->saved_revision = file->kind->revision(core);
    file->blob = file->kind->encode(core, &file->pictures);
    file->next_save = core_now(core) + SAVE_INTERVAL;
    file->busy = true;
    /* The pictures that the job refers to should be let go soon. */
    worker_submit(file->worker, &file->job, file->pictures.count > 0);
    collect(file);
}

usec_t store_run(struct store *store)
{
    usec_t next = NEVER;

    for (size_t i = 0; i < store->n_files; i++) {
        struct state_file *file = &store->files[i];

        if (file->busy && is_outdated(store->core, file))
            job_await(&file->job);
        collect(file);
        if (is_outdated(store->core, file) && !file->busy &&
            core_now(store->core) >= file->next_save)
            save(store->core, file);
        if (is_outdated(store->core, file) && !file->busy)
            next = MIN(next, file->next_save);
    }
    return next;
}

static void wait_for(struct state_file *file)
{
    worker_free(file->worker);
    file->worker = NULL;
    collect(file);
}

void store_close(struct store *store, bool save_first)
{
    for (size_t i = 0; store && i < store->n_files; i++) {
        struct state_file *file = &store->files[i];

        wait_for(file);
        if (save_first && is_outdated(store->core, file)) {
            save(store->core, file);
            wait_for(file);
        }
        free(file->folder);
    }
    free(store);
}
