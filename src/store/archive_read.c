#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/archive.h"

bool archive_open(struct archive *archive, const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        return REFUSE(error, "cannot read %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return REFUSE(error, "%s is %s", path,
                      S_ISDIR(status.st_mode) ? "a folder" : "not a plain file");
    if (status.st_size == 0)
        return REFUSE(error, "%s is empty", path);

    archive_silence(archive);
    /* Files are replaced by renaming and never changed in place, so a reader needs no lock. */
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true);
    archive->file = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    if (archive->file >= 0)
        return true;
    const bool is_hdf5 = H5Fis_hdf5(path) > 0;
    archive_close(archive);
    return REFUSE(error, "%s is %s", path, is_hdf5 ? "truncated or damaged" : "not an HDF5 file");
}

bool has_link(struct archive *archive, const char *path)
{
    const htri_t exists = archive_ok(archive) ? H5Lexists(archive->file, path, H5P_DEFAULT) : 0;
    return archive_require(archive, exists >= 0, path, NULL) && exists;
}

bool has_attribute(struct archive *archive, const char *object, const char *name)
{
    const htri_t exists =
        archive_ok(archive) ? H5Aexists_by_name(archive->file, object, name, H5P_DEFAULT) : 0;
    return archive_require(archive, exists >= 0, object, name) && exists;
}

size_t count_links(struct archive *archive, const char *group)
{
    H5G_info_t info = {0};
    if (archive_ok(archive))
        archive_require(archive, H5Gget_info_by_name(archive->file, group, &info, H5P_DEFAULT) >= 0,
                        group, NULL);
    return (size_t)info.nlinks;
}

/* Reads an attribute that has one element of the same class as `type`. */
static void get_attribute(struct archive *archive, const char *object, const char *name, hid_t type,
                          void *value)
{
    if (!archive_ok(archive))
        return;
    const hid_t attribute = H5Aopen_by_name(archive->file, object, name, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute), stored = H5Aget_type(attribute);
    const bool ok = H5Sget_simple_extent_npoints(space) == 1 &&
                    H5Tget_class(stored) == H5Tget_class(type) && H5Tis_variable_str(stored) == 0 &&
                    H5Aread(attribute, type, value) >= 0;
    archive_require(archive, ok, object, name);
    H5Tclose(stored);
    H5Sclose(space);
    H5Aclose(attribute);
}

void get_text(struct archive *archive, const char *object, const char *name, char *text,
              size_t size)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    H5Tset_cset(type, H5T_CSET_UTF8);
    text[0] = '\0';
    get_attribute(archive, object, name, type, text);
    text[size - 1] = '\0';
    H5Tclose(type);
}

void get_number(struct archive *archive, const char *object, const char *name, enum element element,
                void *value)
{
    get_attribute(archive, object, name, element_type(element), value);
}

struct shape get_shape(struct archive *archive, const char *path)
{
    struct shape shape = {0};
    if (!archive_ok(archive))
        return shape;
    const hid_t set = H5Dopen2(archive->file, path, H5P_DEFAULT), space = H5Dget_space(set);
    const int rank = H5Sget_simple_extent_ndims(space);
    if (archive_require(archive, rank >= 0 && rank <= MAX_RANK, path, NULL))
        shape.rank = H5Sget_simple_extent_dims(space, shape.size, NULL);
    H5Sclose(space);
    H5Dclose(set);
    return shape;
}

void get_array(struct archive *archive, const char *path, enum element element, struct shape shape,
               void *data)
{
    const struct shape found = get_shape(archive, path);
    const bool fits =
        found.rank == shape.rank && !memcmp(found.size, shape.size, sizeof shape.size);
    if (!archive_require(archive, fits, path, NULL))
        return;
    const hid_t set = H5Dopen2(archive->file, path, H5P_DEFAULT), stored = H5Dget_type(set);
    const hid_t type = element_type(element);
    const bool ok = H5Tget_class(stored) == H5Tget_class(type) &&
                    H5Dread(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data) >= 0;
    archive_require(archive, ok, path, NULL);
    H5Tclose(stored);
    H5Dclose(set);
}
