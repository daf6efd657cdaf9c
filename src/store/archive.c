#include "store/archive.h"

#include <stdlib.h>

#include "store/store.h"

void store_prepare_program(void)
{
    H5dont_atexit();
}

bool archive_require(struct archive *archive, bool condition, const char *object, const char *name)
{
    if (!condition && archive_ok(archive))
        snprintf(archive->fault, sizeof archive->fault, "%s%s%s", name ? name : "",
                 name ? " of " : "", object);
    return archive_ok(archive);
}

void archive_silence(struct archive *archive)
{
    *archive = (struct archive){.file = H5I_INVALID_HID};
    H5Eget_auto2(H5E_DEFAULT, &archive->old_reporter, &archive->old_reporter_data);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

void archive_close(struct archive *archive)
{
    if (archive->file >= 0)
        H5Fclose(archive->file);
    free(archive->image);
    H5Eclear2(H5E_DEFAULT);
    H5Eset_auto2(H5E_DEFAULT, archive->old_reporter, archive->old_reporter_data);
}

hid_t element_type(enum element element)
{
    if (element == ELEMENT_DOUBLE)
        return H5T_NATIVE_DOUBLE;
    return element == ELEMENT_UINT64 ? H5T_NATIVE_UINT64 : H5T_NATIVE_INT32;
}
