/* libquench: run one trajectory from a job, steer it, and read its observables.
 *
 * Build with `pkg-config --cflags --libs quench`. It needs neither MPI nor HDF5, and it never
 * prints or exits: a function that can fail returns an enum quench_status and fills in `error`.
 * Threads may work on different simulations at once.
 *
 * Within one QUENCH_ABI_VERSION, which is the number in libquench.so.1, functions are only added:
 * none changes its meaning, and no public struct changes its layout. */
#ifndef QUENCH_QUENCH_H
#define QUENCH_QUENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <quench/analysis.h>
#include <quench/array.h>
#include <quench/error.h>
#include <quench/frame.h>

#define QUENCH_ABI_VERSION 1

/* One trajectory. It equals, bit for bit, the one that `quench run` stores for the same values,
 * seed and replica. */
struct quench_simulation;

/* `job` is the text of a job file that has a single point; its paths are relative to the working
 * folder. `overrides` is NULL, or a list such as {"model.lambda=0.1", NULL} that acts as --set
 * does. On success sample 0, the start, has been taken. On failure *simulation is NULL. */
int quench_simulation_open(const char *job, const char *const *overrides, size_t replica,
                           struct quench_simulation **simulation, struct quench_error *error);

/* A text to use in place of the file that a job key, such as "model.file", names. */
struct quench_file {
    const char *key, *text;
};

/* Set the fields that you do not need to zero. The library copies everything. */
struct quench_input {
    const char *job;  /* as above; or NULL to read it from `path` */
    const char *path; /* names the job in messages, and is the base of its relative paths */
    const char *const *overrides;
    size_t replica;
    const struct quench_frame *start; /* in place of system.start; it need not be wrapped */
    const struct quench_file *files;  /* ending with a key of NULL */
};

/* Makes long calls return QUENCH_STOPPED within milliseconds. The trajectory is not affected. */
struct quench_control {
    const volatile int *stop; /* NULL, or a flag that a signal handler or another thread sets */
    double seconds;           /* 0, or the wall time after which an advancing call returns */
};

/* quench_simulation_open with all its options. `control` may be NULL. */
int quench_simulation_create(const struct quench_input *input, const struct quench_control *control,
                             struct quench_simulation **simulation, struct quench_error *error);

/* Runs on to the next sample, or to the end. Both do nothing once the run is finished. After a
 * failure they fail again, and the samples taken can still be read. */
int quench_simulation_advance(struct quench_simulation *simulation, struct quench_error *error);
int quench_simulation_finish(struct quench_simulation *simulation, struct quench_error *error);

enum quench_clock { QUENCH_TIME, QUENCH_SWEEPS };

/* Runs for `amount` of time or sweeps, to the nearest move, and takes the samples on the way. The
 * trajectory does not depend on where it pauses. If the goal lies past the end, the run is
 * lengthened as by a larger run.time or run.sweeps: to the goal, and to at least twice its length.
 */
int quench_simulation_advance_by(struct quench_simulation *simulation, enum quench_clock clock,
                                 double amount, struct quench_error *error);

/* After QUENCH_STOPPED, goes on to the goal of the call that stopped. */
int quench_simulation_resume(struct quench_simulation *simulation, struct quench_error *error);

/* Sets the temperature from now on, replacing any schedule. Defaults that were derived from the
 * job's temperature keep their values. A temperature that would be refused in the job is bad input,
 * and changes nothing. */
int quench_simulation_set_temperature(struct quench_simulation *simulation, double temperature,
                                      struct quench_error *error);

/* Saves everything needed to continue bit for bit, including the job and its files. Release the
 * bytes with quench_free. */
int quench_simulation_save(struct quench_simulation *simulation, void **bytes, size_t *size,
                           struct quench_error *error);

/* Rebuilds a simulation from saved bytes. Damaged bytes are bad input. `control` may be NULL. On
 * failure *simulation is NULL. */
int quench_simulation_restore(const void *bytes, size_t size, const struct quench_control *control,
                              struct quench_simulation **simulation, struct quench_error *error);

/* An independent copy with the same control. It follows the same trajectory until either
 * simulation is changed. */
int quench_simulation_clone(struct quench_simulation *simulation, struct quench_simulation **clone,
                            struct quench_error *error);

/* The current state of a simulation, which may be between two samples. */
struct quench_present {
    double time, sweeps; /* an event-driven run has NaN for sweeps */
    double temperature;
    double energy;                   /* per particle, in epsilon */
    uint64_t moves;                  /* attempts or collisions */
    const double (*displacement)[3]; /* of each particle since the start, not wrapped; or NULL */
};

/* Fills in `present`. Its pointer `displacement` is valid until the simulation advances. */
void quench_simulation_present(const struct quench_simulation *simulation,
                               struct quench_present *present);

bool quench_simulation_is_finished(const struct quench_simulation *simulation);

/* How many samples have been taken, the start included. */
size_t quench_simulation_samples(const struct quench_simulation *simulation);

/* The observables are named as the datasets of a result file: "time", "energy", ... These give
 * NULL past the last one, and for an unknown name. */
const char *quench_simulation_name(const struct quench_simulation *simulation, size_t index);
const char *quench_simulation_units(const struct quench_simulation *simulation, const char *name);

#define QUENCH_LATEST SIZE_MAX /* as a sample: the last one taken */

/* The value of a scalar observable at a sample. NaN for an unknown name, an array, or a sample not
 * yet taken. An observable of the whole run, such as "nucleation_time", ignores `sample` and is NaN
 * until the run is finished. */
double quench_simulation_value(const struct quench_simulation *simulation, const char *name,
                               size_t sample);

/* The same for any observable, such as "cluster_size_counts": *count numbers with the last
 * dimension running fastest, valid until the simulation is closed or lengthened; or NULL and 0. */
const double *quench_simulation_values(const struct quench_simulation *simulation, const char *name,
                                       size_t sample, size_t *count);

/* A whole observable, with its shape. The first dimension of a series is "sample" or "frame", and
 * covers those taken so far. The array is valid until the simulation is closed or lengthened. An
 * unknown name is bad input. */
int quench_simulation_array(const struct quench_simulation *simulation, const char *name,
                            struct quench_array *array, struct quench_error *error);

/* A numeric parameter with its default filled in, such as "method.step"; or NaN. */
double quench_simulation_parameter(const struct quench_simulation *simulation, const char *key);

/* All parameters as a JSON object. Release it with quench_free. NULL if memory runs out. */
char *quench_simulation_parameters(const struct quench_simulation *simulation);

/* The particles as they are now, valid until the simulation advances. In the Gibbs ensemble,
 * this is the denser box. */
const struct quench_frame *quench_simulation_frame(const struct quench_simulation *simulation);

/* Does nothing if given NULL. */
void quench_simulation_close(struct quench_simulation *simulation);

void quench_free(void *memory);

/* The number of the release, such as "0.2.0". */
const char *quench_version(void);

#ifdef __cplusplus
}
#endif

#endif
