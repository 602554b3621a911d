/* Environment variables. The host's follow them, as it reads TZ and the locale's. */
#include "guest.h"

#include <stdlib.h>
#include <string.h>

/* Returns the entry, or else the list's end. */
static char **find(const char *name, size_t length) {
    static char *none[1];
    char **entry = environ ? environ : none;
    while (*entry && (strncmp(*entry, name, length) || (*entry)[length] != '='))
        entry++;
    return entry;
}

char *getenv(const char *name) {
    char *entry = *find(name, strlen(name));
    return entry ? entry + strlen(name) + 1 : 0;
}

ALSO_NAMED(secure_getenv, getenv);

static int put(char *text, size_t length) {
    static char **own;
    char **entry = find(text, length);
    if (!*entry) {
        size_t count = environ ? entry - environ : 0;
        char **longer = malloc((count + 2) * sizeof *longer);
        if (!longer)
            return -1;
        memcpy(longer, environ, count * sizeof *longer);
        longer[count + 1] = 0;
        free(own);
        environ = own = longer;
        entry = longer + count;
    }
    *entry = text;
    return 0;
}

int unsetenv(const char *name) {
    if (HOST(unsetenv)(name))
        return -1;
    for (char **entry; *(entry = find(name, strlen(name)));)
        while ((entry[0] = entry[1]))
            entry++;
    return 0;
}

int setenv(const char *name, const char *value, int replaces) {
    if (HOST(setenv)(name, value, replaces))
        return -1;
    if (!replaces && getenv(name))
        return 0;
    char *text = malloc(strlen(name) + strlen(value) + 2);
    if (!text)
        return -1;
    strcpy(stpcpy(stpcpy(text, name), "="), value);
    return put(text, strlen(name));
}

int putenv(char *text) {
    size_t length = strcspn(text, "=");
    if (!text[length])
        return unsetenv(text);
    char name[length + 1];
    name[length] = 0;
    HOST(setenv)(memcpy(name, text, length), text + length + 1, 1);
    return put(text, length);
}
