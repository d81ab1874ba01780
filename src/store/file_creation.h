/* The empty result file. One rank builds it, because text of variable length and dimension scales
 * cannot be written in parallel; then all ranks fill in the numbers through store/writer.h. */
#ifndef QUENCH_STORE_FILE_CREATION_H
#define QUENCH_STORE_FILE_CREATION_H

#include "store/layout.h"
#include "store/manifest.h"

/* A root attribute: its text, or its number if that is NULL. A table ends with a NULL name. */
struct quench_attribute {
    const char *name, *text;
    double number;
};

/* `failures` holds a message or NULL for each point and replica, and is NULL if none failed. */
int quench_file_create(const char *path, const struct quench_layout *layout,
                       const struct quench_manifest *manifest,
                       const struct quench_attribute *attributes, char *const *failures,
                       struct quench_error *error);

/* Whether a file with this layout may have a dataset of this name, the job's keys aside. */
bool quench_file_has(const struct quench_layout *layout, const char *name);

#endif
