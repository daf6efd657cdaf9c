#include "store/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/machine.h"

/* In seconds. Ranks outlive a killed mpirun by about one. */
#define PATIENCE 3.0
#define BEAT 1.0
#define POLL 0.05

/* The owner on the first line, the number of beats on the second. */
struct record {
    char text[160];
};

bool write_error(struct error *error, const char *path)
{
    const int cause = errno;
    if (cause == ENOENT || cause == ENOTDIR)
        return REFUSE(error, "cannot write %s: its folder does not exist", path);
    if (cause == EACCES || cause == EPERM || cause == EROFS)
        return REFUSE(error, "cannot write %s: its folder is not writable (%s)", path,
                      strerror(cause));
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
        return FAIL(error, "cannot write %s: the disk or the quota is full (%s)", path,
                    strerror(cause));
    const bool path_at_fault = cause == ENAMETOOLONG || cause == ELOOP || cause == EISDIR;
    error_set(error, path_at_fault ? ERROR_INPUT : ERROR_FAILURE, "cannot write %s: %s", path,
              strerror(cause));
    return false;
}

/* Opens the file anew, which is what makes NFS show another node's writes. */
static struct record read_record(const struct lock *lock)
{
    struct record record = {{0}};
    const int descriptor = open(lock->path, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        if (read(descriptor, record.text, sizeof record.text - 1) < 0)
            record.text[0] = '\0';
        close(descriptor);
    }
    return record;
}

static bool write_record(struct lock *lock)
{
    struct record record;
    const int length =
        snprintf(record.text, sizeof record.text, "%s\n%lu\n", lock->owner, lock->beats++);
    lock->last_beat = wall_clock();
    return pwrite(lock->descriptor, record.text, (size_t)length, 0) == length &&
           fdatasync(lock->descriptor) == 0;
}

/* An owner unlinks the file before it lets go, so a lock on an unlinked file is worth nothing. */
static bool is_linked(const struct lock *lock)
{
    struct stat own, named;
    return fstat(lock->descriptor, &own) == 0 && stat(lock->path, &named) == 0 &&
           own.st_dev == named.st_dev && own.st_ino == named.st_ino;
}

static bool names_owner(const struct record *record, const char *owner)
{
    const size_t length = strlen(owner);
    return strncmp(record->text, owner, length) == 0 && record->text[length] == '\n';
}

/* Whether the record's owner is known to be gone, without waiting for a heartbeat. */
static bool is_abandoned(const struct lock *lock, const struct record *record, bool has_flock)
{
    static const char prefix[] = "process ";
    if (strncmp(record->text, prefix, strlen(prefix)) != 0)
        return true;
    const long process = strtol(record->text + strlen(prefix), NULL, 10);
    char on_this_host[sizeof lock->owner + 32];
    snprintf(on_this_host, sizeof on_this_host, "%s%ld%s", prefix, process,
             strstr(lock->owner, " on "));
    return names_owner(record, on_this_host) &&
           (has_flock || (kill((pid_t)process, 0) != 0 && errno == ESRCH));
}

static bool refuse_second_writer(const struct lock *lock, const char *output, struct error *error)
{
    const struct record record = read_record(lock);
    return REFUSE(error,
                  "%s is in use by a running job (%.*s): wait for it, or choose another output",
                  output, (int)strcspn(record.text, "\n"), record.text);
}

bool lock_acquire(struct lock *lock, const char *output, struct error *error)
{
    char host[65] = "";
    gethostname(host, sizeof host - 1);
    *lock = (struct lock){0};
    snprintf(lock->path, sizeof lock->path, "%s.lock", output);
    snprintf(lock->owner, sizeof lock->owner, "process %ld on %s", (long)getpid(), host);

    const struct record first = read_record(lock);
    for (const double start = wall_clock();; sleep_seconds(POLL)) {
        lock->descriptor = open(lock->path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (lock->descriptor < 0)
            return write_error(error, output);
        const bool has_flock = flock(lock->descriptor, LOCK_EX | LOCK_NB) == 0;
        const bool contested = (!has_flock && errno == EWOULDBLOCK) || !is_linked(lock);
        const bool waited = wall_clock() - start > PATIENCE;
        const struct record record = read_record(lock);
        const bool silent = waited && strcmp(record.text, first.text) == 0;
        if (!contested && (silent || is_abandoned(lock, &record, has_flock)))
            break;
        close(lock->descriptor);
        if (waited)
            return refuse_second_writer(lock, output, error);
    }
    if (ftruncate(lock->descriptor, 0) != 0 || !write_record(lock)) {
        write_error(error, output);
        unlink(lock->path);
        close(lock->descriptor);
        return false;
    }
    lock->held = true;
    return true;
}

void lock_beat(struct lock *lock)
{
    struct error lost;
    if (wall_clock() - lock->last_beat >= BEAT && lock_confirm(lock, &lost))
        write_record(lock);
}

bool lock_confirm(const struct lock *lock, struct error *error)
{
    /* A lock file that someone deleted has no other owner. */
    const struct record record = read_record(lock);
    return !record.text[0] || names_owner(&record, lock->owner) ||
           FAIL(error, "another job (%.*s) has taken over %s", (int)strcspn(record.text, "\n"),
                record.text, lock->path);
}

void lock_release(struct lock *lock)
{
    struct error lost;
    if (!lock->held)
        return;
    if (lock_confirm(lock, &lost))
        unlink(lock->path);
    close(lock->descriptor);
    lock->held = false;
}
