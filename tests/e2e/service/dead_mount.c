/* Preloaded into the daemon: reads of FILE block for as long as FILE.dead exists. */
#define _GNU_SOURCE
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <dlfcn.h>

static void wait_while_dead(int fd)
{
    char link[32], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    if (readlink(link, path, sizeof path - sizeof ".dead") < 0)
        return;
    strcat(path, ".dead");
    while (access(path, F_OK) == 0)
        usleep(50000);
}

ssize_t read(int fd, void *bytes, size_t count)
{
    wait_while_dead(fd);
    return syscall(SYS_read, fd, bytes, count);
}

ssize_t pread64(int fd, void *bytes, size_t count, off64_t offset)
{
    ssize_t (*next)(int, void *, size_t, off64_t) = dlsym(RTLD_NEXT, "pread64");
    wait_while_dead(fd);
    return next(fd, bytes, count, offset);
}
