// Preloaded, this makes the file system fail as some real ones do.
//
// Locks fail with ENOLCK, as on NFS without its lock daemon.
// WINDOWS_LOCKS: they fail only for a file that is open for appending alone.
// SYNC_ERROR=NUMBER: forcing a file to disk fails with that error.
// HELD_OPEN=NAME: the second to the eighth rename onto that file fail, as on Windows while a reader has it open.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

int flock(int file, int operation) {
    int appends_alone = (fcntl(file, F_GETFL) & (O_ACCMODE | O_APPEND)) == (O_WRONLY | O_APPEND);
    int (*real)(int, int) = dlsym(RTLD_NEXT, "flock");
    if (getenv("WINDOWS_LOCKS") && !appends_alone) return real(file, operation);
    errno = getenv("WINDOWS_LOCKS") ? EACCES : ENOLCK;
    return -1;
}

int fsync(int file) {
    int (*real)(int) = dlsym(RTLD_NEXT, "fsync");
    if (!getenv("SYNC_ERROR")) return real(file);
    errno = atoi(getenv("SYNC_ERROR"));
    return -1;
}

int rename(const char *from, const char *to) {
    static int tries;
    const char *held = getenv("HELD_OPEN");
    if (held && strstr(to, held) && ++tries >= 2 && tries <= 8) {
        errno = EACCES;
        return -1;
    }
    int (*real)(const char *, const char *) = dlsym(RTLD_NEXT, "rename");
    return real(from, to);
}
