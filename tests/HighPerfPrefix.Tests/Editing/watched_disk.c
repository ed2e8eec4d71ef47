/* Preloaded by DiskFaultTests. It asks WatchedDisk.cs before each call that changes a file, and fails the call if told to. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum call { WRITE, TRUNCATE, FLUSH, RENAME };

/* Returns an error number, or 0. */
int (*disk_watcher)(enum call call, const char *path, const void *bytes, size_t length, off64_t offset);

static int refuses(enum call call, const char *path, const void *bytes, size_t length, off64_t offset)
{
    int error = disk_watcher ? disk_watcher(call, path, bytes, length, offset) : 0;
    errno = error;
    return error;
}

static int refuses_open(enum call call, int file, const void *bytes, size_t length, off64_t offset)
{
    char link[32], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, path, sizeof path - 1) > 0 && refuses(call, path, bytes, length, offset);
}

ssize_t pwrite64(int file, const void *bytes, size_t length, off64_t offset)
{
    return refuses_open(WRITE, file, bytes, length, offset) ? -1 : syscall(SYS_pwrite64, file, bytes, length, offset);
}

int ftruncate64(int file, off64_t length)
{
    return refuses_open(TRUNCATE, file, NULL, 0, length) ? -1 : syscall(SYS_ftruncate, file, length);
}

int rename(const char *from, const char *to)
{
    return refuses(RENAME, from, to, strlen(to), 0) ? -1 : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

/* The watcher keeps its own account of what is on disk, so nothing need wait for the real one. */
int fsync(int file)
{
    return refuses_open(FLUSH, file, NULL, 0, 0) ? -1 : 0;
}

int fdatasync(int file)
{
    return fsync(file);
}
