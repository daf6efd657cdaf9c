/* Preloaded, this makes every file system look like one that has no flock. */
#include <errno.h>

int flock(int descriptor, int operation)
{
    (void)descriptor, (void)operation;
    errno = ENOSYS;
    return -1;
}
