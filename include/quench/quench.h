/* libquench: run one trajectory from a job's text and read its observables.
 *
 * Build with `pkg-config --cflags --libs quench`. It needs neither MPI nor HDF5, and it never
 * prints or exits: a function that can fail returns an enum quench_status and fills in `error`. */
#ifndef QUENCH_QUENCH_H
#define QUENCH_QUENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <quench/error.h>
#include <quench/frame.h>

/* One trajectory. It equals, bit for bit, the one that `quench run` stores for the same values,
 * seed and replica. */
struct quench_simulation;

/* `job` is the text of a job file that has a single point; its paths are relative to the working
 * folder. `overrides` is NULL, or a list such as {"model.lambda=0.1", NULL} that acts as --set
 * does. On success sample 0, the start, has been taken. On failure *simulation is NULL. */
int quench_simulation_open(const char *job, const char *const *overrides, size_t replica,
                           struct quench_simulation **simulation, struct quench_error *error);

/* Runs on to the next sample, or to the end. Both do nothing once the run is finished. After a
 * failure they fail again, and the samples taken can still be read. */
int quench_simulation_advance(struct quench_simulation *simulation, struct quench_error *error);
int quench_simulation_finish(struct quench_simulation *simulation, struct quench_error *error);

bool quench_simulation_is_finished(const struct quench_simulation *simulation);

/* How many samples have been taken, the start included. */
size_t quench_simulation_samples(const struct quench_simulation *simulation);

/* The observables are named as the datasets of a result file: "time", "energy", ... These give
 * NULL past the last one, and for an unknown name. */
const char *quench_simulation_name(const struct quench_simulation *simulation, size_t index);
const char *quench_simulation_units(const struct quench_simulation *simulation, const char *name);

#define QUENCH_LATEST SIZE_MAX /* as a sample: the last one taken */

/* An observable of one number at a sample. NaN for an unknown name, an array, or a sample not
 * yet taken. What describes the whole run, such as "nucleation_time", ignores the sample and is
 * NaN until the run is finished. */
double quench_simulation_value(const struct quench_simulation *simulation, const char *name,
                               size_t sample);

/* The same for any observable, such as "cluster_size_counts": *count numbers with the last
 * dimension running fastest, valid until the simulation is closed; or NULL and 0. */
const double *quench_simulation_values(const struct quench_simulation *simulation, const char *name,
                                       size_t sample, size_t *count);

/* A numeric parameter with its default filled in, such as "method.step"; or NaN. */
double quench_simulation_parameter(const struct quench_simulation *simulation, const char *key);

/* The particles at the last sample, valid until the simulation advances. Of a two-box ensemble,
 * the denser box. */
const struct quench_frame *quench_simulation_frame(const struct quench_simulation *simulation);

/* Harmless on NULL. */
void quench_simulation_close(struct quench_simulation *simulation);

/* "0.1.0" */
const char *quench_version(void);

#ifdef __cplusplus
}
#endif

#endif
