/* One grid point with every default filled in and every check made. */
#ifndef QUENCH_JOB_SETUP_H
#define QUENCH_JOB_SETUP_H

#include "job/registry.h"

/* It points into itself, so it must stay where it was resolved. */
struct quench_setup {
    struct quench_system system;
    struct quench_subject subject;
    const struct quench_model *model;
    const struct quench_method *method;
    const struct quench_start *start; /* NULL if the start is a frame file */
    const struct quench_frame *given; /* that file's frame, borrowed unless it is `changed` */
    struct quench_frame changed;      /* rescaled, or with its rounding undone; else empty */
    char *species_names;
    struct quench_key key; /* of the settings and run.seed; mix in the replica */
    size_t samples;        /* run.samples + 1: sample 0 is the start */
};

/* The path of the frame file that these settings start from, or NULL for a built-in start. */
const char *quench_setup_frame_path(const struct quench_settings *settings);

/* Whether a key decides the count or the box, both of which a frame file brings along. */
bool quench_setup_is_box_key(const char *key);

/* `given` is the frame at that path, or NULL; it is checked against the model, overlaps too. */
int quench_setup_resolve(struct quench_setup *setup, const struct quench_settings *settings,
                         const struct quench_frame *given, struct quench_error *error);

/* When a sample falls, by run.time or run.sweeps, run.samples and run.spacing. It reads
 * them from the settings at each call, so a copy of the setup may ask about another run. */
struct quench_instant quench_setup_sample(const struct quench_setup *setup, size_t sample);

/* Harmless after a failed resolve, and on a zeroed setup. */
void quench_setup_free(struct quench_setup *setup);

#endif
