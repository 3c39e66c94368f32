/* The bridge's configuration file, mqtt.yaml. */
#pragma once

#include "config/document.h"
#include "protocol/names.h"

struct settings {
    struct document *document; /* holds the constant texts */

    const char *broker; /* as written */
    char *host;
    int port;
    bool tls;
    /* Each may be NULL. */
    const char *username;
    char *password, *ca_file, *cert_file, *key_file;

    char id[NAME_SIZE];
    const char **groups;  /* ends with NULL */
    const char **outputs; /* ends with NULL; is NULL if all outputs are open to remote callers */
    int32_t max_priority;
    bool discovery;
};

/* Returns false after adding every mistake to the report. Clear the settings in either case. */
bool settings_load(struct settings *settings, const char *path, struct report *report);
void settings_clear(struct settings *settings);
bool settings_list_output(const struct settings *settings, const char *name);
