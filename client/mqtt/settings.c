/* Reads and checks mqtt.yaml, and the password that it points to. */
#include "client/mqtt/settings.h"

#include <fcntl.h>
#include <limits.h>
#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/reader.h"

#define PORT_PLAIN 1883
#define PORT_TLS 8883
#define DEFAULT_MAX_PRIORITY 10
#define PASSWORD_CREDENTIAL "password"
#define LIMIT_PASSWORD_BYTES 4096
#define BYTE_ORDER_MARK "\xef\xbb\xbf"
/* What Home Assistant takes in a discovery topic. None of it is special to MQTT. */
#define ID_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"

static const char *after_prefix(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

/* No error quotes the address, as someone may have put a password into it. */
static int parse_broker(struct settings *settings, const char *url, struct error *error)
{
    const char *secure = after_prefix(url, "mqtts://");
    const char *host = secure ? secure : after_prefix(url, "mqtt://");

    settings->tls = secure;
    if (strchr(url, '@'))
        return error_set(error, EINVAL,
                         "the address must not hold a user or a password; use username and "
                         "password-file");
    if (!host)
        return error_set(error, EINVAL, "write mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS");

    bool bracketed = *host == '[';
    host += bracketed;
    size_t length = strspn(host, bracketed ? ID_CHARACTERS ".:%" : ID_CHARACTERS ".");
    if (!length || (bracketed && host[length] != ']'))
        return error_set(error, EINVAL,
                         "the host must be a name, an IPv4 address, or an IPv6 address in [ ]");
    settings->host = xasprintf("%.*s", (int)length, host);

    char *rest = (char *)host + length + bracketed;
    long port = secure ? PORT_TLS : PORT_PLAIN;
    if (*rest == ':')
        port = strtol(rest + 1, &rest, 10);
    if (port < 1 || port > UINT16_MAX || (*rest && strcmp(rest, "/") != 0))
        return error_set(error, EINVAL, "only a port from 1 to 65535 may follow the host");
    settings->port = (int)port;
    return 0;
}

static void read_broker(struct reader *reader, const struct node *root, struct settings *settings)
{
    const struct node *node = node_get(root, "broker");
    struct error error;

    if (!node && node_find_slip(root, "broker") < 0)
        reader_error(reader, root, "there is no broker; add \"broker: mqtt://HOST:PORT\"");
    if (node && read_string(reader, root, "broker", &settings->broker) &&
        parse_broker(settings, settings->broker, &error) < 0)
        reader_error(reader, node, "broker: %s", error.text);
}

/* The path of one of the service's systemd credentials, or NULL. The caller frees it. */
static char *find_credential(const char *name)
{
    const char *folder = getenv("CREDENTIALS_DIRECTORY");
    char *path = folder ? xasprintf("%s/%s", folder, name) : NULL;

    if (path && access(path, F_OK) == 0)
        return path;
    free(path);
    return NULL;
}

static char *resolve_path(const char *settings_path, const char *name)
{
    const char *slash = strrchr(settings_path, '/');

    if (*name == '/')
        return xstrdup(name);

    char *credential = find_credential(name);
    return credential ? credential
                      : xasprintf("%.*s%s", slash ? (int)(slash + 1 - settings_path) : 0,
                                  settings_path, name);
}

/* Reads up to `size` bytes. Returns their number, or a negative errno. */
static ssize_t read_start(const char *path, char *data, size_t size)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (fd < 0)
        return -errno;

    ssize_t length = read(fd, data, size);
    if (length < 0)
        length = -errno;
    close(fd);
    return length;
}

/* The readable file that a key names, or NULL. The caller frees it. */
static char *read_path(struct reader *reader, const struct node *root, const char *key)
{
    const char *name = NULL;
    char byte;

    if (!read_string(reader, root, key, &name) || !name)
        return NULL;

    char *path = resolve_path(reader->path, name);
    ssize_t length = read_start(path, &byte, 1);
    if (length > 0)
        return path;
    /* The name is not repeated, in case it is the password itself. */
    reader_error(reader, node_get(root, key), "%s: cannot read that file (%s)%s", key,
                 length ? strerror((int)-length) : "it is empty",
                 length == -EACCES ? "; let the group ledd-mqtt read it" : "");
    free(path);
    return NULL;
}

static void read_password(struct reader *reader, const struct node *at, const char *path,
                          struct settings *settings)
{
    char data[sizeof(BYTE_ORDER_MARK) + LIMIT_PASSWORD_BYTES + 1] = "";
    ssize_t size = read_start(path, data, sizeof(data) - 1);
    const char *after_mark = after_prefix(data, BYTE_ORDER_MARK);
    const char *line = after_mark ? after_mark : data;
    size_t length = strcspn(line, "\r\n");

    if (size < 0)
        reader_error(reader, at, "cannot read the password (%s)", strerror((int)-size));
    else if (memchr(data, '\0', (size_t)size))
        reader_error(reader, at, "the password's file has a zero byte; save it as UTF-8");
    else if (!length || length > LIMIT_PASSWORD_BYTES)
        reader_error(reader, at, "the password's file must start with a line of 1 to %d bytes",
                     LIMIT_PASSWORD_BYTES);
    else
        settings->password = xasprintf("%.*s", (int)length, line);
    explicit_bzero(data, sizeof(data));
}

static void require_with(struct reader *reader, const struct node *root, const char *key,
                         const char *other)
{
    if (node_get(root, key) && !node_get(root, other))
        reader_error(reader, node_get(root, key), "%s needs a %s too", key, other);
}

static void read_login(struct reader *reader, const struct node *root, struct settings *settings)
{
    const struct node *user = node_get(root, "username"), *file = node_get(root, "password-file");
    AUTO_FREE char *path = file   ? read_path(reader, root, "password-file")
                           : user ? find_credential(PASSWORD_CREDENTIAL)
                                  : NULL;

    read_string(reader, root, "username", &settings->username);
    if (settings->username &&
        mosquitto_validate_utf8(settings->username, (int)strlen(settings->username)) != 0)
        reader_error(reader, user, "username: MQTT takes only printable UTF-8");
    require_with(reader, root, "password-file", "username");
    if (path)
        read_password(reader, file ? file : user, path, settings);
}

static void read_tls(struct reader *reader, const struct node *root, struct settings *settings)
{
    const struct {
        const char *key;
        char **path;
    } files[] = {{"ca-file", &settings->ca_file},
                 {"cert-file", &settings->cert_file},
                 {"key-file", &settings->key_file}};

    for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
        const struct node *node = node_get(root, files[i].key);

        if (node && settings->host && !settings->tls)
            reader_error(reader, node, "%s is for TLS; start the broker's address with mqtts://",
                         files[i].key);
        else
            *files[i].path = read_path(reader, root, files[i].key);
    }
    require_with(reader, root, "cert-file", "key-file");
    require_with(reader, root, "key-file", "cert-file");
}

static int id_check(const char *id, struct error *error)
{
    if (!*id || strlen(id) >= NAME_SIZE || id[strspn(id, ID_CHARACTERS)])
        return error_set(error, EINVAL,
                         "\"%.64s\" cannot stand in a topic; use 1 to %d letters, digits, - and _",
                         id, NAME_SIZE - 1);
    return 0;
}

static void read_id(struct reader *reader, const struct node *root, struct settings *settings)
{
    const struct node *node = node_get(root, "id");
    char host[HOST_NAME_MAX + 1] = "";
    const char *id = host;
    struct error error;

    gethostname(host, sizeof(host) - 1);
    host[strcspn(host, ".")] = '\0';
    if (!read_string(reader, root, "id", &id))
        return;
    if (id_check(id, &error) == 0)
        copy_text(settings->id, sizeof(settings->id), id);
    else if (node)
        reader_error(reader, node, "id: %s", error.text);
    else
        reader_error(reader, root, "add an id, since the host name %s", error.text);
}

/* Gives a list that ends with NULL, also if the key is absent. `taken` is refused, unless NULL. */
static const char **read_names(struct reader *reader, const struct node *root, const char *key,
                               int (*check)(const char *name, struct error *error),
                               const char *taken)
{
    const struct node *list = node_get(root, key);
    size_t n_items = list && expect_list(reader, list, key) ? list->count : 0, count = 0;
    const char **names = xcalloc(n_items + 1, sizeof(*names));
    struct error error;

    for (size_t i = 0; i < n_items; i++) {
        const char *name = expect_text(reader, list->items[i], key);

        if (!name || is_listed(name, names))
            continue;
        if (check(name, &error) < 0)
            reader_error(reader, list->items[i], "%s: %s", key, error.text);
        else if (taken && strcmp(name, taken) == 0)
            reader_error(reader, list->items[i], "%s: \"%s\" is this board's own id", key, name);
        else
            names[count++] = name;
    }
    return names;
}

bool settings_load(struct settings *settings, const char *path, struct report *report)
{
    static const char *const keys[] = {
        "broker", "username", "password-file", "ca-file",      "cert-file", "key-file",
        "id",     "groups",   "outputs",       "max-priority", "discovery", NULL};
    struct reader reader = {path, report};
    size_t errors = report->added;
    int64_t max_priority = DEFAULT_MAX_PRIORITY;

    *settings = (struct settings){.document = document_load(path, report), .discovery = true};
    if (!settings->document)
        return false;

    const struct node *root = document_root(settings->document);
    if (!expect_map(&reader, root, "the configuration"))
        return false;
    expect_keys(&reader, root, keys);
    read_broker(&reader, root, settings);
    read_login(&reader, root, settings);
    read_tls(&reader, root, settings);
    read_id(&reader, root, settings);
    settings->groups = read_names(&reader, root, "groups", id_check, settings->id);
    if (node_get(root, "outputs"))
        settings->outputs = read_names(&reader, root, "outputs", name_check, NULL);
    read_integer(&reader, root, "max-priority", INT32_MIN, INT32_MAX, &max_priority);
    settings->max_priority = (int32_t)max_priority;
    read_boolean(&reader, root, "discovery", &settings->discovery);
    return report->added == errors;
}

void settings_clear(struct settings *settings)
{
    document_free(settings->document);
    free(settings->host);
    free(settings->password);
    free(settings->ca_file);
    free(settings->cert_file);
    free(settings->key_file);
    free(settings->groups);
    free(settings->outputs);
    *settings = (struct settings){0};
}

bool settings_list_output(const struct settings *settings, const char *name)
{
    return !settings->outputs || is_listed(name, settings->outputs);
}
