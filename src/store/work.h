/* The work folder beside a result file: OUT.h5.work/{lock, manifest, tasks/}. */
#ifndef QUENCH_STORE_WORK_H
#define QUENCH_STORE_WORK_H

#include "store/checksummed_file.h"
#include "store/manifest.h"

/* With room to spare for the names inside the folder. */
struct quench_paths {
    char result[QUENCH_PATH_SIZE - 256];
    char temporary[QUENCH_PATH_SIZE - 128], work[QUENCH_PATH_SIZE - 128];
};

/* Follows a symbolic link, which renaming would replace. */
int quench_paths_make(struct quench_paths *paths, const char *output, struct quench_error *error);

/* Refuses an output that cannot be written or whose disk could never hold `bytes`. Makes the work
 * folder, and tells whether it was new. */
int quench_work_prepare(const struct quench_paths *paths, double bytes, bool *is_new,
                        struct quench_error *error);

/* Takes back a new folder that holds only its lock. */
void quench_work_abandon(const struct quench_paths *paths);

/* An empty file, as mktemp leaves, is none. */
bool quench_work_has_result(const struct quench_paths *paths);

/* Fills a zeroed manifest, which stays empty if the folder has none that can be read. */
int quench_work_read(const struct quench_paths *paths, struct quench_manifest *manifest,
                     struct quench_error *error);

int quench_work_write(const struct quench_paths *paths, struct quench_manifest *manifest,
                      struct quench_error *error);

/* Removes the checkpoints, the result file and the manifest. */
int quench_work_discard(const struct quench_paths *paths, struct quench_error *error);

#endif
