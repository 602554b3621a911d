/* The host's users. */
#include "guest.h"

#include <pwd.h>

static struct passwd *for_guest(const struct passwd *found) {
    static struct passwd user;
    if (!found)
        return 0;
    user = *found;
    char **texts[] = {&user.pw_name, &user.pw_passwd, &user.pw_gecos, &user.pw_dir, &user.pw_shell};
    for (int index = 0; index < sizeof texts / sizeof *texts; index++)
        *texts[index] = *texts[index] ? __keep_text(*texts[index] - __host_offset) : 0;
    return &user;
}

struct passwd *getpwuid(uid_t id) { return for_guest(HOST(getpwuid)(id)); }
struct passwd *getpwnam(const char *name) { return for_guest(HOST(getpwnam)(name)); }
