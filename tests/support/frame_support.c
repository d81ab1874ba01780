#include "support/frame_support.h"

#include <math.h>
#include <stdio.h>

#include "store/formats/frames.h"

struct quench_random seeded_stream(int seed)
{
    return quench_random_open(quench_key_mix_number((struct quench_key){0}, seed), "test");
}

struct quench_frame blank_frame(size_t count, double x, double y, double z)
{
    struct quench_frame frame = {.box = {x, y, z}};
    must(quench_frame_resize(&frame, count, &error));
    return frame;
}

void strew(struct quench_frame *frame, struct quench_random *random)
{
    for (size_t i = 0; i < frame->count; i++)
        for (int k = 0; k < 3; k++)
            frame->position[i][k] = frame->box[k] * quench_random_uniform(random);
    quench_frame_wrap(frame);
}

/* Two reflections make a rotation. */
struct quench_frame turned_copy(const struct quench_frame *frame, struct quench_random *random)
{
    struct quench_frame copy = {0};
    must(quench_frame_copy(&copy, frame, &error));
    for (int mirror = 0; mirror < 2; mirror++) {
        double normal[3];
        quench_random_direction(random, normal);
        for (size_t i = 0; i < copy.count; i++) {
            double *at = copy.position[i];
            double height = at[0] * normal[0] + at[1] * normal[1] + at[2] * normal[2];
            for (int k = 0; k < 3; k++)
                at[k] -= 2 * height * normal[k];
        }
    }
    copy.box[0] = copy.box[1] = copy.box[2] = 2 * (frame->box[0] + frame->box[1] + frame->box[2]);
    quench_frame_wrap(&copy);
    return copy;
}

struct quench_frame reference_frame(const char *name)
{
    char path[256];
    snprintf(path, sizeof path, "tests/frames/%s.xyz", name);
    struct quench_frame frame = {0};
    must(quench_frames_read_last(path, &frame, &error));
    return frame;
}

double reduced_distance(const struct quench_frame *frame, size_t i, size_t j)
{
    double squared = 0;
    for (int k = 0; k < 3; k++) {
        double apart = fabs(frame->position[i][k] - frame->position[j][k]);
        apart = apart < frame->box[k] - apart ? apart : frame->box[k] - apart;
        squared += apart * apart;
    }
    return 2 * sqrt(squared) / (frame->diameter[i] + frame->diameter[j]);
}

void watch_open(struct watch *watch, size_t count, double bond)
{
    memset(watch, 0, sizeof *watch);
    watch->system.count = count;
    watch->system.potential = (struct quench_potential){.is_square_well = true,
                                                        .core = fmin(1, bond / 2),
                                                        .range = bond,
                                                        .bond = bond,
                                                        .depth = 1,
                                                        .contact = 1,
                                                        .size_ratio = 1,
                                                        .large_fraction = 1};
    for (int k = 0; k < 3; k++)
        watch->system.box[k] = cbrt(10 * (double)count);
    watch->subject = (struct quench_subject){.system = &watch->system, .time_unit = "t0"};
}

void watch_declare(struct watch *watch, const struct quench_observer *observer)
{
    if (observer->parameters)
        must(quench_settings_declare(&watch->system.settings, observer->parameters, &error));
    assert_true(observer->applies(&watch->subject));
    observer->declare(&watch->subject, &watch->record);
    must(quench_record_check(&watch->record, &error));
}

void watch_frame(struct watch *watch, const struct quench_observer *observer,
                 const struct quench_frame *frame, double bond)
{
    struct quench_graph bonds = {0};
    struct quench_snapshot snapshot = {.frame = *frame};
    struct quench_sample sample = {&watch->subject, NULL, &watch->record, 0, &snapshot, &bonds};
    watch_open(watch, frame->count, bond);
    watch_declare(watch, observer);
    must(quench_record_allocate(&watch->record, 1, &error));
    must(quench_graph_build(&bonds, frame, bond, &error));
    must(observer->measure(&sample, &error));
    quench_graph_free(&bonds);
}

double lattice_length(const struct quench_frame *frame, const char *dataset)
{
    extern const struct quench_observer quench_observer_domain_length;
    struct quench_record record = {0};
    const struct quench_snapshot snapshot = {.frame = *frame};
    quench_observer_domain_length.declare(NULL, &record);
    must(quench_record_allocate(&record, 1, &error));
    must(quench_observer_domain_length.measure(
        &(struct quench_sample){.record = &record, .snapshot = &snapshot}, &error));
    double length = quench_record_get(&record, dataset, 0);
    quench_record_free(&record);
    return length;
}
