/* Frames for tests: made at random, read from tests/frames/, and put before observers. */
#ifndef TESTS_SUPPORT_FRAME_SUPPORT_H
#define TESTS_SUPPORT_FRAME_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "observe/observer.h"

/* Runs a call that takes `&error` and fails the test with its message. */
#define must(call)                                                                                 \
    do {                                                                                           \
        struct quench_error error = {0};                                                           \
        if ((call) != QUENCH_OK)                                                                   \
            fail_msg("%s", error.message);                                                         \
    } while (0)

#define must_be_near(value, expected, tolerance)                                                   \
    do {                                                                                           \
        double value_ = (value), expected_ = (expected);                                           \
        if (!(fabs(value_ - expected_) <= (tolerance)))                                            \
            fail_msg("%s is %.17g, not %.17g", #value, value_, expected_);                         \
    } while (0)

struct quench_random seeded_stream(int seed);

/* Spheres of diameter 1, at the origin, or anywhere without regard to overlaps. */
struct quench_frame blank_frame(size_t count, double x, double y, double z);
void strew(struct quench_frame *frame, struct quench_random *random);

/* The same particles, turned at random and set in a box so large that none meets an image. */
struct quench_frame turned_copy(const struct quench_frame *frame, struct quench_random *random);

/* tests/frames/NAME.xyz */
struct quench_frame reference_frame(const char *name);

/* By another route than particles/box.h, in mean diameters. */
double reduced_distance(const struct quench_frame *frame, size_t i, size_t j);

/* An observer's parameters at their presets, a square well of range `bond`, and its outputs. */
struct watch {
    struct quench_system system;
    struct quench_subject subject;
    struct quench_record record;
};

void watch_open(struct watch *watch, size_t count, double bond);
void watch_declare(struct watch *watch, const struct quench_observer *observer);

/* Declares and measures one sample. Release watch->record afterwards. */
void watch_frame(struct watch *watch, const struct quench_observer *observer,
                 const struct quench_frame *frame, double bond);

/* "domain_length" or "unbinned_domain_length" of a frame of the lattice gas. */
double lattice_length(const struct quench_frame *frame, const char *dataset);

#endif
