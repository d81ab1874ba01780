#include "trajectory/outputs.h"

#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "job/rate.h"
#include "model/mixture.h"
#include "store/checkpoint.h"
#include "trajectory/rate_outputs.h"

static const char kept_prefix[] = "frame_";

static bool has_sizes(const struct quench_setup *setup)
{
    bool differ = quench_species_count(&setup->system) > 1 || !quench_has_one_size(&setup->system);
    for (size_t i = 0; setup->given && i < setup->given->count && !differ; i++)
        differ = setup->given->diameter[i] != 1 || setup->given->species[i] != 0;
    return differ;
}

static void declare_frame(struct quench_record *record, const struct quench_setup *setup,
                          bool is_kept)
{
    const struct quench_dimension none = {0};
    const struct quench_dimension particle =
        quench_counting("particle", "particle", setup->system.count);
    const struct quench_dimension xyz = quench_counting("xyz", "Cartesian component", 3);
    const struct quench_dimension wxyz = quench_counting("quaternion", "quaternion component", 4);
    bool sizes = has_sizes(setup), two = setup->method->traits & QUENCH_TWO_BOXES;
    bool turns = quench_is_oriented(&setup->system.potential);
    const struct {
        bool applies;
        const char *name, *units, *long_name;
        struct quench_dimension first, second;
    } parts[] = {
        {true, "positions", "sigma", "positions", particle, xyz},
        {true, "box", "sigma", "sides of the box", xyz, none},
        {sizes, "diameters", "sigma", "diameters", particle, none},
        {sizes, "species", "1", "species, counted from 0 in the order of system.species_names,",
         particle, none},
        {turns, "orientations", "1", "orientations", particle, wxyz},
        {two, "second_box", "sigma", "sides of the second, more dilute box", xyz, none},
        {two, "split", "1", "number of leading particles that are in the first box", none, none},
    };
    for (size_t k = 0; k < sizeof parts / sizeof *parts; k++) {
        struct quench_output output = {.units = parts[k].units,
                                       .is_series = is_kept,
                                       .dimensions = {parts[k].first, parts[k].second}};
        snprintf(output.name, sizeof output.name, "%s%s", is_kept ? kept_prefix : "",
                 parts[k].name);
        snprintf(output.long_name, sizeof output.long_name, "%s in %s", parts[k].long_name,
                 is_kept ? "each stored frame" : "the last frame");
        if (parts[k].applies)
            quench_record_declare(record, &output, 1);
    }
}

static int choose_observers(struct quench_outputs *outputs, const struct quench_subject *subject,
                            struct quench_error *error)
{
    for (const struct quench_observer *const *each = quench_observers; *each; each++) {
        if (!(*each)->applies(subject))
            continue;
        if (outputs->observer_count == QUENCH_MAX_OBSERVERS)
            return quench_fail(error, "more than %d observers apply", QUENCH_MAX_OBSERVERS);
        size_t at = outputs->observer_count++;
        for (; at > 0 && outputs->observers[at - 1]->stage > (*each)->stage; at--)
            outputs->observers[at] = outputs->observers[at - 1];
        outputs->observers[at] = *each;
    }
    return QUENCH_OK;
}

int quench_outputs_declare(struct quench_outputs *outputs, const struct quench_setup *setup,
                           bool keeps_frames, struct quench_error *error)
{
    const struct quench_output clocks[] = {
        {.name = "time", .units = setup->subject.time_unit, .long_name = "time", .is_series = true},
        {.name = "sweeps",
         .units = "1",
         .long_name = "sweeps (attempted moves per particle)",
         .is_series = true},
    };
    struct quench_record *record = &outputs->record;
    quench_record_declare(record, clocks, 2);
    if (setup->given && !(setup->method->traits & QUENCH_TWO_BOXES))
        outputs->species = setup->given->species;
    if (quench_has_rate(&setup->system.settings))
        quench_rate_outputs_declare(record, keeps_frames ? &outputs->frames : NULL, setup);
    else
        QUENCH_TRY(choose_observers(outputs, &setup->subject, error));
    for (size_t k = 0; k < outputs->observer_count && record->error.status == QUENCH_OK; k++)
        outputs->observers[k]->declare(&setup->subject, record);
    declare_frame(record, setup, false);
    if (keeps_frames)
        declare_frame(&outputs->frames, setup, true);
    QUENCH_TRY(quench_record_check(record, error));
    return quench_record_check(&outputs->frames, error);
}

/* Where a frame's parts go; NULL for those that were not declared. */
struct places {
    double *positions, *diameters, *species, *orientations;
    size_t room;
    const uint8_t *own_species; /* NULL: the frame's */
};

static void put_particles(const struct places *to, const struct quench_frame *frame, size_t first)
{
    for (size_t i = 0, at = first; i < frame->count && at < to->room; i++, at++) {
        memcpy(to->positions + 3 * at, frame->position[i], sizeof *frame->position);
        if (to->diameters) {
            to->diameters[at] = frame->diameter[i];
            to->species[at] = to->own_species ? to->own_species[at] : frame->species[i];
        }
        if (to->orientations && frame->orientation)
            memcpy(to->orientations + 4 * at, frame->orientation[i], sizeof *frame->orientation);
    }
}

static double *place(struct quench_record *record, const char *prefix, const char *name,
                     size_t index)
{
    char full[sizeof record->columns->output.name];
    snprintf(full, sizeof full, "%s%s", prefix, name);
    return quench_record_at(record, full, index);
}

static void put_frame(const struct quench_outputs *outputs, struct quench_record *record,
                      const char *prefix, size_t index, const struct quench_snapshot *from)
{
    size_t room = quench_record_find(&outputs->record, "positions")->width / 3;
    const struct places places = {place(record, prefix, "positions", index),
                                  place(record, prefix, "diameters", index),
                                  place(record, prefix, "species", index),
                                  place(record, prefix, "orientations", index),
                                  room,
                                  outputs->species};
    put_particles(&places, &from->frame, 0);
    put_particles(&places, &from->other, from->frame.count);
    memcpy(place(record, prefix, "box", index), from->frame.box, sizeof from->frame.box);
    double *split = place(record, prefix, "split", index);
    if (split) {
        *split = (double)from->frame.count;
        memcpy(place(record, prefix, "second_box", index), from->other.box, sizeof from->other.box);
    }
}

void quench_outputs_put_last(struct quench_outputs *outputs, const struct quench_snapshot *from)
{
    put_frame(outputs, &outputs->record, "", 0, from);
}

void quench_outputs_put_frame(struct quench_outputs *outputs, size_t index,
                              const struct quench_snapshot *from)
{
    put_frame(outputs, &outputs->frames, kept_prefix, index, from);
}

bool quench_column_is_clock(const struct quench_column *column)
{
    return strcmp(column->output.name, "time") == 0 || strcmp(column->output.name, "sweeps") == 0;
}

void quench_record_transfer(struct quench_record *record, size_t samples,
                            struct quench_archive *archive)
{
    for (size_t c = 0; c < record->count; c++) {
        struct quench_column *column = &record->columns[c];
        if (quench_column_is_clock(column))
            continue;
        const struct quench_dimension *extra = column->output.dimensions;
        const size_t shape[3] = {column->output.is_series ? samples : 1,
                                 extra[0].name ? extra[0].length : 1,
                                 extra[1].name ? extra[1].length : 1};
        (archive->loading ? quench_array_load : quench_array_save)(archive, column->output.name,
                                                                   shape, column->values);
    }
}

void quench_outputs_free(struct quench_outputs *outputs)
{
    quench_record_free(&outputs->record);
    quench_record_free(&outputs->frames);
    outputs->observer_count = 0;
}
