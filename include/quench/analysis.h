/* The structure of one frame: the numbers that `quench analyze` prints, and more. */
#ifndef QUENCH_ANALYSIS_H
#define QUENCH_ANALYSIS_H

#include <quench/array.h>
#include <quench/frame.h>

#ifdef __cplusplus
extern "C" {
#endif

struct quench_analysis;

/* Pairs at most `bond` mean diameters apart are bonded. The frame is copied, and its positions need
 * not be wrapped. A side of 0 makes the box open along that axis. `signatures` is NULL, or names
 * more signatures to count, as in "433 8_12_8". `laves_weights` is NULL, or the text of a file from
 * `quench train-laves`. On failure *analysis is NULL. */
int quench_analysis_create(const struct quench_frame *frame, double bond, const char *signatures,
                           const char *laves_weights, struct quench_analysis **analysis,
                           struct quench_error *error);

/* The name of observable number `index`, or NULL past the last one. The names are those of a result
 * file's datasets, followed by "structure" and "cluster", which hold each particle's class and
 * cluster, and by "phase" for Laves mixtures. */
const char *quench_analysis_name(const struct quench_analysis *analysis, size_t index);

/* Fills in `array`, which is valid until the analysis is closed. An unknown name is bad input. */
int quench_analysis_array(const struct quench_analysis *analysis, const char *name,
                          struct quench_array *array, struct quench_error *error);

/* Does nothing if given NULL. */
void quench_analysis_close(struct quench_analysis *analysis);

#ifdef __cplusplus
}
#endif

#endif
