#include "store/h5.h"

#include <stdlib.h>
#include <string.h>

#include "core/retry.h"
#include "core/text.h"
#include "observe/short_label.h"

/* HDF5 empties its own stack of errors at the next call, such as the one that cleans up. */
static struct {
    int cause;
    char reason[320];
} failure;

static herr_t note_level(unsigned depth, const H5E_error2_t *level, void *is_first)
{
    const char *words = level->desc ? level->desc : "", *number = strstr(words, "errno = ");
    if (number && failure.cause == 0)
        failure.cause = (int)strtol(number + strlen("errno = "), NULL, 10);
    if (*(bool *)is_first && depth < 3)
        quench_append(failure.reason, sizeof failure.reason, "%s%.*s", depth ? "; " : "",
                      (int)strcspn(words, "\n"), words);
    return 0;
}

static herr_t note_failure(hid_t stack, void *unused)
{
    (void)unused;
    return H5Ewalk2(stack, H5E_WALK_UPWARD, note_level, &(bool){!failure.reason[0]});
}

int quench_h5_cause(void)
{
    return failure.cause;
}

const char *quench_h5_reason(void)
{
    return failure.reason;
}

void quench_h5_note_errno(void)
{
    if (failure.cause == 0 && errno != EINTR && quench_is_passing(errno))
        failure.cause = errno;
}

void quench_h5_forget(void)
{
    memset(&failure, 0, sizeof failure);
}

hid_t quench_h5_access(void)
{
    /* At exit HDF5 would try again to close a file that a full disk kept it from closing, and
     * crash. */
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, note_failure, NULL);
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
    H5Pset_file_locking(access, false, true);
#endif
    return access;
}

hid_t quench_h5_text_type(void)
{
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

bool quench_h5_close(hid_t id)
{
    return id <= 0 || H5Idec_ref(id) >= 0;
}

static bool put(hid_t object, const char *name, hid_t type, hid_t memory_type, const void *values,
                hsize_t count)
{
    if (H5Aexists(object, name) > 0 && H5Adelete(object, name) < 0)
        return false;
    hid_t space = count ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    bool written = attribute >= 0 && H5Awrite(attribute, memory_type, values) >= 0;
    quench_h5_close(space);
    return quench_h5_close(attribute) && written;
}

bool quench_h5_put_text(hid_t object, const char *name, const char *text)
{
    hid_t type = quench_h5_text_type();
    bool written = put(object, name, type, type, (const void *)&text, 0);
    quench_h5_close(type);
    return written;
}

bool quench_h5_describe(hid_t dataset, const char *name, const char *units, const char *description)
{
    char label[QUENCH_LABEL_SIZE];
    return quench_h5_put_text(dataset, "units", units[0] ? units : "1") &&
           quench_h5_put_text(dataset, "long_name", quench_short_label(name, label)) &&
           quench_h5_put_text(dataset, "description", description);
}

bool quench_h5_put_numbers(hid_t object, const char *name, hid_t type, const double *numbers,
                           size_t count)
{
    return put(object, name, type, H5T_NATIVE_DOUBLE, numbers, count);
}

/* Selects the largest box that starts at element `first` and holds at most `count` consecutive
 * elements. Sets `extent` to its shape, and returns how many it holds. */
static size_t select_box(hid_t space, int rank, const hsize_t *shape, size_t first, size_t count,
                         hsize_t *extent)
{
    hsize_t start[H5S_MAX_RANK];
    for (int k = rank - 1; k >= 0; k--) {
        start[k] = first % shape[k];
        first /= shape[k];
        extent[k] = 1;
    }
    size_t size = 1;
    for (int k = rank - 1; k >= 0; k--) {
        size_t room = shape[k] - start[k], fits = count / size;
        extent[k] = fits < room ? fits : room;
        size *= extent[k];
        if (extent[k] < shape[k])
            break;
    }
    return H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, extent, NULL) < 0 ? 0 : size;
}

bool quench_h5_transfer(hid_t dataset, bool writing, hid_t type, size_t first, size_t count,
                        void *values)
{
    hsize_t shape[H5S_MAX_RANK], extent[H5S_MAX_RANK];
    hid_t space = H5Dget_space(dataset);
    int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    size_t total = rank < 0 ? 0 : (size_t)H5Sget_simple_extent_npoints(space);
    bool ok = rank >= 0 && count <= total && first <= total - count;
    for (size_t at = 0; at < count && ok;) {
        size_t size = rank ? select_box(space, rank, shape, first + at, count - at, extent) : 1;
        hid_t memory = rank ? H5Screate_simple(rank, extent, NULL) : H5Screate(H5S_SCALAR);
        void *part = (char *)values + at * H5Tget_size(type);
        ok = size > 0 && (writing ? H5Dwrite(dataset, type, memory, space, H5P_DEFAULT, part)
                                  : H5Dread(dataset, type, memory, space, H5P_DEFAULT, part)) >= 0;
        quench_h5_close(memory);
        at += size;
    }
    quench_h5_close(space);
    return ok;
}
