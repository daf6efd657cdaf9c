#include "store/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool output_open(struct output *output, const char *path, struct error *error)
{
    struct stat status;
    *output = (struct output){0};
    if (!*path || strlen(path) >= sizeof output->path)
        return REFUSE(error, "the output's name is %s", *path ? "too long" : "empty");
    if (lstat(path, &status) != 0 || !S_ISLNK(status.st_mode))
        snprintf(output->path, sizeof output->path, "%s", path);
    else if (!realpath(path, output->path))
        return REFUSE(error, "cannot write %s: it is a link to a missing file", path);
    if (stat(output->path, &status) == 0 && !S_ISREG(status.st_mode))
        return REFUSE(error, "cannot write %s: it is %s", path,
                      S_ISDIR(status.st_mode) ? "a folder" : "not a plain file");
    if (!lock_acquire(&output->lock, output->path, error))
        return false;

    /* Only the lock's owner may trust that the file is absent, or clear a killed job's leftover. */
    output->exists = access(output->path, F_OK) == 0;
    snprintf(output->temporary, sizeof output->temporary, "%s.tmp", output->path);
    unlink(output->temporary);
    if (output->exists && access(output->path, W_OK) != 0) {
        output_close(output);
        return REFUSE(error, "cannot write %s: it is read-only", path);
    }
    return true;
}

void output_close(struct output *output)
{
    lock_release(&output->lock);
}

FILE *output_begin(struct output *output, struct error *error)
{
    if (!lock_confirm(&output->lock, error))
        return NULL;
    unlink(output->temporary);
    FILE *stream = fopen(output->temporary, "wbx");
    struct stat old;
    if (!stream)
        write_error(error, output->path);
    else if (stat(output->path, &old) == 0)
        fchmod(fileno(stream), old.st_mode & 0777);
    return stream;
}

/* Makes the rename last through a power cut, where the file system can. */
static void sync_folder(const struct output *output)
{
    char path[sizeof output->path];
    memcpy(path, output->path, sizeof path);
    const int folder = open(dirname(path), O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

bool output_commit(struct output *output, FILE *stream, struct error *error)
{
    bool ok = (fflush(stream) == 0 && !ferror(stream) && fsync(fileno(stream)) == 0) ||
              write_error(error, output->path);
    if (fclose(stream) != 0 && ok)
        ok = write_error(error, output->path);
    if (!lock_confirm(&output->lock, error))
        return false;
    if (ok && rename(output->temporary, output->path) != 0)
        ok = write_error(error, output->path);
    if (!ok) {
        unlink(output->temporary);
        return false;
    }
    sync_folder(output);
    output->exists = true;
    return true;
}
