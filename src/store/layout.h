/* The datasets of a result file: the union of what the grid's points declare. */
#ifndef QUENCH_STORE_LAYOUT_H
#define QUENCH_STORE_LAYOUT_H

#include "job/job.h"
#include "observe/record.h"
#include "store/map_names.h"

enum { QUENCH_NAME_SIZE = 64, QUENCH_MAX_RANK = 32 };

struct quench_scale {
    char name[QUENCH_NAME_SIZE], units[QUENCH_NAME_SIZE], long_name[128];
    size_t length;
    double first, step;
    bool geometric;
};

enum quench_role {
    QUENCH_ROLE_OUTPUT, /* (..., replica, ...): an array of the same name in each checkpoint */
    QUENCH_ROLE_TASK,   /* (..., replica) */
    QUENCH_ROLE_POINT,  /* (..., ...) */
};

/* How a dataset of a map is made from the outputs of a point's replicas. */
struct quench_map_recipe {
    enum quench_map rule; /* QUENCH_NO_MAP for any other dataset */
    enum quench_map_part part;
    size_t source, partner; /* among the datasets; the partner holds errors or exposures */
    bool has_partner;
};

struct quench_dataset {
    char name[QUENCH_NAME_SIZE], units[QUENCH_NAME_SIZE], long_name[192];
    const char *flag_meanings;
    enum quench_role role;
    bool is_integer;
    enum quench_map map;
    struct quench_map_recipe recipe;
    int scales[3]; /* its own dimensions, as indices; -1 where unused. A series runs along [0]. */
};

/* Zero it, set the job, then add to it. */
struct quench_layout {
    const struct quench_job *job;
    size_t replicas;
    size_t state_bytes;
    struct quench_scale *scales;
    size_t scale_count, scale_capacity;
    struct quench_dataset *datasets;
    size_t count, capacity;
};

/* Adds an output, or widens it to hold this one too. A series runs along the dimension `along`. */
int quench_layout_add(struct quench_layout *layout, const struct quench_output *output,
                      enum quench_role role, const struct quench_dimension *along,
                      struct quench_error *error);

/* Adds the maps of the outputs, and refuses names that clash. Call it last. */
int quench_layout_finish(struct quench_layout *layout, struct quench_error *error);

/* NULL if there is none. */
struct quench_dataset *quench_layout_find(const struct quench_layout *layout, const char *name);

/* The lengths of a dataset's own dimensions, 1 where unused. Returns their product. */
size_t quench_layout_shape(const struct quench_layout *layout, const struct quench_dataset *dataset,
                           size_t shape[3]);

/* About the size of the whole file. */
double quench_layout_file_bytes(const struct quench_layout *layout);

void quench_layout_free(struct quench_layout *layout);

#endif
