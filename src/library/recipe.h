/* All that a simulation is built from. It holds its own copy of every file, so that the simulation
 * can be built again anywhere. */
#ifndef QUENCH_LIBRARY_RECIPE_H
#define QUENCH_LIBRARY_RECIPE_H

#include <quench/quench.h>

#include "core/archive.h"
#include "job/job.h"
#include "job/pool.h"
#include "store/manifest.h"

enum { QUENCH_MAX_OVERRIDES = 256, QUENCH_MAX_FILES = 256 };

struct quench_recipe {
    struct quench_pool pool; /* of the texts */
    const char *job, *path;
    const char *overrides[QUENCH_MAX_OVERRIDES + 1];
    struct quench_file files[QUENCH_MAX_FILES + 1];
    size_t override_count, file_count, replica;
    struct quench_frame start; /* empty for a built-in start */

    /* What has changed since the start. */
    struct quench_manifest lengths; /* only its stages */
    double temperature;             /* or NaN */
};

/* Fills a zeroed recipe. Free it after a failure too. */
int quench_recipe_take(struct quench_recipe *recipe, const struct quench_input *input,
                       struct quench_error *error);

/* Parses the job, which must be one point, and keeps the files that it names. The settings borrow
 * from the job, which the caller frees even after a failure, and the job from the recipe. */
int quench_recipe_read(struct quench_recipe *recipe, struct quench_job **job,
                       struct quench_settings *settings, struct quench_error *error);

/* Says where in the job the fault lies. Returns the error's status. */
int quench_recipe_blame(const struct quench_job *job, struct quench_error *error);

/* Saves, or loads into a zeroed recipe. */
int quench_recipe_transfer(struct quench_recipe *recipe, struct quench_archive *archive,
                           struct quench_error *error);

void quench_recipe_free(struct quench_recipe *recipe);

#endif
