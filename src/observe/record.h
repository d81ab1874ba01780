/* The numbers that one trajectory yields: named outputs, each of which becomes a dataset. */
#ifndef QUENCH_OBSERVE_RECORD_H
#define QUENCH_OBSERVE_RECORD_H

#include <stdbool.h>
#include <stddef.h>

#include <quench/error.h>

/* An extra dimension of an output. Its coordinate k is first + k step, or first step^k if
 * geometric, and must mean the same at every grid point: only the length may differ, and the file
 * pads with NaN. Where the meaning differs, count from 0 and give the values as another output. */
struct quench_dimension {
    const char *name; /* NULL: none */
    const char *units, *long_name;
    size_t length;
    double first, step;
    bool geometric;
};

/* A dimension whose coordinates are 0, 1, 2 and so on. */
static inline struct quench_dimension quench_counting(const char *name, const char *long_name,
                                                      size_t length)
{
    return (struct quench_dimension){name, "1", long_name, length, 0, 1, false};
}

/* How the finished replicas of a grid point become map_NAME. NaNs are left out, and a series
 * gives its last sample. Only outputs without extra dimensions have maps. */
enum quench_map {
    QUENCH_NO_MAP,
    QUENCH_MAP_MEAN, /* with map_NAME_error, no less than the replicas' NAME_error imply */
    QUENCH_MAP_SUM,
    QUENCH_MAP_MODE,    /* the commonest flag, or the lowest such; with _agreement and _tied */
    QUENCH_MAP_BOUNDED, /* a mean; or only map_NAME_bound, if a replica has only NAME_bound */
    QUENCH_MAP_RATE,    /* of two outputs together, so none declares it: see store/map_names.h */
};

struct quench_output {
    char name[48];
    const char *units; /* "1" for a pure number */
    char long_name[128];
    bool is_series; /* shape (..., replica, sample, dimensions), else (..., replica, dimensions) */
    struct quench_dimension dimensions[2];
    enum quench_map map;
    const char *flag_meanings; /* the words for values 0, 1, ..., with spaces between; or NULL */
};

struct quench_column {
    struct quench_output output;
    size_t width;   /* numbers per sample, or in all if it is no series */
    double *values; /* NaN until measured; NULL before quench_record_allocate */
};

/* Zero it, declare its outputs, then allocate. As with an archive, the first failure in declaring
 * sticks and turns later calls into no-ops: check once, at the end. */
struct quench_record {
    struct quench_column *columns;
    size_t count, capacity;
    size_t samples; /* the start included */
    struct quench_error error;
};

void quench_record_declare(struct quench_record *record, const struct quench_output *outputs,
                           size_t count);

/* QUENCH_OK, or the first failure. */
int quench_record_check(const struct quench_record *record, struct quench_error *error);

/* Checks, then makes room for this many samples, keeping the values that are there. */
int quench_record_allocate(struct quench_record *record, size_t samples,
                           struct quench_error *error);

struct quench_column *quench_record_find(const struct quench_record *record, const char *name);

/* An output's numbers at a sample (0 for what is no series), or NULL if it was not declared. */
double *quench_record_at(const struct quench_record *record, const char *name, size_t sample);

/* Single numbers. For an output that was not declared, get gives NaN and put does nothing. */
double quench_record_get(const struct quench_record *record, const char *name, size_t sample);
void quench_record_put(struct quench_record *record, const char *name, size_t sample, double value);

/* Makes the first row of a column NaN again. */
void quench_column_blank(struct quench_column *column);

void quench_record_free(struct quench_record *record);

#endif
