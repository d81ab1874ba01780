/* Where a result's bytes come from. The program reads them with the HDF5 library. The shared
 * library has none, and gets them from h5py, so that both work out maps and frames with one code.
 */
#ifndef QUENCH_STORE_RESULT_SOURCE_H
#define QUENCH_STORE_RESULT_SOURCE_H

#include "store/result.h"

/* The first three are asked only for datasets that exist, and return false on failure. Texts are
 * released with free(). A NULL name stands for the root. */
struct quench_result_source {
    /* The shape arrives as that of a single number. */
    bool (*shape)(const struct quench_result *result, const char *name, struct quench_shape *shape);
    bool (*numbers)(const struct quench_result *result, const char *name, size_t first,
                    size_t count, double *values);
    bool (*texts)(const struct quench_result *result, const char *name, size_t first, size_t count,
                  char **texts);
    char *(*text_attribute)(const struct quench_result *result, const char *name,
                            const char *attribute);

    /* Returns how many values it has, or 0 if it is absent or has too many. */
    size_t (*attribute)(const struct quench_result *result, const char *name, const char *attribute,
                        size_t most, double *values);

    int (*io_error)(void); /* the errno of the first that was met, or 0 */
    void (*close)(struct quench_result *result);
};

/* To open a result: set its path and source, check the version, list the names, read the axes. */
int quench_result_check_version(const struct quench_result *result, struct quench_error *error);
int quench_result_read_axes(struct quench_result *result, struct quench_error *error);

/* Each fails first of all if the source has met an I/O error. */
int quench_result_check_io(const struct quench_result *result, struct quench_error *error);
int quench_result_require(const struct quench_result *result, const char *name,
                          struct quench_error *error);
int quench_result_damaged(const struct quench_result *result, const char *name,
                          struct quench_error *error);

#endif
