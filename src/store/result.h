/* Reading a result file. Points are numbered with the last axis running fastest, and task
 * `point * replicas + replica` is that row of each dataset that has replicas. */
#ifndef QUENCH_STORE_RESULT_H
#define QUENCH_STORE_RESULT_H

#include <quench/frame.h>

#include "store/layout.h"
#include "store/manifest.h"

enum { QUENCH_FORMAT_VERSION = 2 };

struct quench_shape {
    size_t rank, count; /* count: all elements */
    size_t lengths[QUENCH_MAX_RANK];
    char dimensions[QUENCH_MAX_RANK][QUENCH_NAME_SIZE];
    bool is_text;
};

/* Read these members; change none. */
struct quench_result {
    char *path;
    const struct quench_result_source *source;
    int64_t file; /* the source's identifier */
    size_t axis_count, points, replicas;
    struct quench_axis axes[QUENCH_MAX_RANK];
    size_t name_count;
    char **names; /* of all datasets, in the order of their creation */
};

/* A missing, damaged or foreign file is bad input. An I/O error is a failure, of the call that met
 * it and of every later read, so that an attribute that could not be read never passes for none. */
int quench_result_open(const char *path, struct quench_result **result, struct quench_error *error);

/* Opens a file, shows it to `use` and closes it, all over again after a passing I/O error. */
typedef int quench_result_user(void *context, const struct quench_result *result,
                               struct quench_error *error);
int quench_result_use(const char *path, quench_result_user *use, void *context,
                      struct quench_error *error);

void quench_result_close(struct quench_result *result);

bool quench_result_has(const struct quench_result *result, const char *name);

/* An unknown name is bad input, with the nearest one suggested. */
int quench_result_shape(const struct quench_result *result, const char *name,
                        struct quench_shape *shape, struct quench_error *error);

/* Elements first .. first + count - 1 of any numeric dataset, the last dimension fastest. */
int quench_result_read(const struct quench_result *result, const char *name, size_t first,
                       size_t count, double *values, struct quench_error *error);

/* A whole numeric dataset, to be released with free(). `count` may be NULL. */
int quench_result_read_all(const struct quench_result *result, const char *name, double **values,
                           size_t *count, struct quench_error *error);

/* The same for a dataset of text; release each with free(). */
int quench_result_read_texts(const struct quench_result *result, const char *name, size_t first,
                             size_t count, char **texts, struct quench_error *error);

/* An attribute of a dataset, or of the root if `name` is NULL. Text is released with free().
 * They give NULL and NaN where there is none. */
char *quench_result_text(const struct quench_result *result, const char *name,
                         const char *attribute);
double quench_result_number(const struct quench_result *result, const char *name,
                            const char *attribute);

/* What a dataset holds, in a sentence; or NULL. Release it with free(). */
char *quench_result_description(const struct quench_result *result, const char *name);

/* A point's place along an axis, and "lambda=0.03, temperature=0.28". */
size_t quench_result_index(const struct quench_result *result, size_t point, size_t axis);
void quench_result_describe(const struct quench_result *result, size_t point, char *text,
                            size_t size);

/* All resolved parameters of a point, for store/parameters.h. Release them with free(). */
int quench_result_parameters(const struct quench_result *result, size_t point, char **parameters,
                             struct quench_error *error);

/* Fills a zeroed manifest. */
int quench_result_manifest(const struct quench_result *result, struct quench_manifest *manifest,
                           struct quench_error *error);

#define QUENCH_LAST_FRAME ((size_t)-1)

/* One of the frames that run.frames kept, or QUENCH_LAST_FRAME. A frame that was not reached has
 * no particles. `other` gets the second box of a two-box ensemble, and may be NULL. */
int quench_result_frame(const struct quench_result *result, size_t point, size_t replica,
                        size_t index, struct quench_frame *frame, struct quench_frame *other,
                        struct quench_error *error);

/* Bytes of the `state` dataset. */
int quench_result_state(const struct quench_result *result, size_t offset, size_t size, void *bytes,
                        struct quench_error *error);

/* Where a result's bytes come from. The program reads them with the HDF5 library. The shared
 * library has none, and gets them from h5py, so that both work out maps and frames with one code.
 *
 * The first three are asked only for datasets that exist, and return false on failure. Texts are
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
