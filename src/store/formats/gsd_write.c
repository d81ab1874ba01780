#include "store/formats/gsd_write.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"

static const char label_prefix[] = "log/particles/";

static void put_float(struct quench_gsd_output *output, double number)
{
    float rounded = (float)number;
    quench_gsd_put(output, &rounded, sizeof rounded);
}

static void put_box(struct quench_gsd_output *output, const struct quench_file_frame *frame)
{
    const double(*cell)[3] = frame->cell;
    const bool *is_open = frame->is_open;
    bool is_flat = frame->particles.is_two_dimensional;
    const double box[6] = {cell[0][0],
                           cell[1][1],
                           is_flat ? 0 : cell[2][2],
                           cell[1][0] / cell[1][1],
                           cell[2][0] / cell[2][2],
                           cell[2][1] / cell[2][2]};
    quench_gsd_chunk(output, "configuration/dimensions", QUENCH_GSD_U8, 1, 1,
                     &(uint8_t){is_flat ? 2 : 3});
    quench_gsd_chunk(output, "configuration/box", QUENCH_GSD_F32, 6, 1, NULL);
    for (int k = 0; k < 6; k++)
        put_float(output, box[k]);
    quench_gsd_chunk(output, QUENCH_GSD_EXACT_BOX, QUENCH_GSD_F64, 3, 1,
                     (double[3]){cell[0][0], cell[1][1], cell[2][2]});
    quench_gsd_chunk(output, QUENCH_GSD_OPEN_AXES, QUENCH_GSD_U8, 3, 1,
                     (uint8_t[3]){is_open[0], is_open[1], is_open[2]});
}

static void put_types(struct quench_gsd_output *output, const struct quench_frame_page *page)
{
    const struct quench_written_types *types = &page->types;
    const struct quench_frame *particles = &page->frame->particles;
    size_t width = 0;
    for (size_t t = 0; t < types->count; t++)
        width = strlen(types->name[t]) < width ? width : strlen(types->name[t]) + 1;
    quench_gsd_chunk(output, "particles/types", QUENCH_GSD_I8, types->count, width, NULL);
    for (size_t t = 0; t < types->count; t++) {
        char name[QUENCH_SPECIES_NAME_SIZE] = "A"; /* the schema's default */
        if (!types->is_anonymous)
            memcpy(name, types->name[t], strlen(types->name[t]) + 1);
        quench_gsd_put(output, name, width);
    }
    quench_gsd_chunk(output, "particles/typeid", QUENCH_GSD_U32, particles->count, 1, NULL);
    for (size_t i = 0; i < particles->count; i++)
        quench_gsd_put(output, &(uint32_t){types->of_species[particles->species[i]]}, 4);
}

/* The box is centred on the origin, and a position must lie strictly inside it after rounding. */
static void put_centred(struct quench_gsd_output *output, const struct quench_file_frame *frame,
                        const double position[3])
{
    const double inside = 0.5 - 0x1p-24 * (quench_cell_is_tilted(frame) ? 16 : 1.5);
    double rest[3], centred[3] = {0};
    for (int k = 0; k < 3; k++)
        rest[k] = position[k] - frame->origin[k];
    for (int v = frame->particles.is_two_dimensional ? 1 : 2; v >= 0; v--) {
        double share = rest[v] / frame->cell[v][v];
        double kept = fmax(-inside, fmin(share - floor(share) - 0.5, inside));
        for (int k = 0; k <= v; k++) {
            rest[k] -= share * frame->cell[v][k];
            centred[k] += kept * frame->cell[v][k];
        }
    }
    for (int k = 0; k < 3; k++)
        put_float(output, centred[k]);
}

static void put_positions(struct quench_gsd_output *output, const struct quench_file_frame *frame)
{
    const struct quench_frame *particles = &frame->particles;
    quench_gsd_chunk(output, "particles/position", QUENCH_GSD_F32, particles->count, 3, NULL);
    for (size_t i = 0; i < particles->count; i++)
        put_centred(output, frame, particles->position[i]);
    if (quench_cell_is_tilted(frame))
        return;
    quench_gsd_chunk(output, QUENCH_GSD_EXACT_POSITION, QUENCH_GSD_F64, particles->count, 3, NULL);
    for (size_t i = 0; i < particles->count; i++)
        for (int k = 0; k < 3; k++) {
            bool is_flat = k == 2 && particles->is_two_dimensional;
            double x = is_flat ? 0 : particles->position[i][k] - frame->origin[k];
            quench_gsd_put(output, &x, sizeof x);
        }
}

/* In the schema's single precision, and in the log as they are. */
static void put_twice(struct quench_gsd_output *output, const char *name, const char *exact,
                      size_t rows, size_t columns, const double *numbers)
{
    quench_gsd_chunk(output, name, QUENCH_GSD_F32, rows, columns, NULL);
    for (size_t k = 0; k < rows * columns; k++)
        put_float(output, numbers[k]);
    quench_gsd_chunk(output, exact, QUENCH_GSD_F64, rows, columns, numbers);
}

static void put_labels(struct quench_gsd_output *output, const struct quench_frame_page *page)
{
    for (int l = 0; l < page->label_count; l++) {
        const struct quench_frame_label *label = &page->labels[l];
        char name[QUENCH_GSD_NAME_SIZE];
        snprintf(name, sizeof name, "%s%s", label_prefix, label->name);
        quench_gsd_chunk(output, name, label->narrow ? QUENCH_GSD_U8 : QUENCH_GSD_U32,
                         page->frame->particles.count, 1,
                         label->narrow ? (const void *)label->narrow : label->wide);
    }
}

void quench_gsd_write(struct quench_gsd_output *output, const struct quench_frame_page *page)
{
    const struct quench_frame *particles = &page->frame->particles;
    uint32_t count = (uint32_t)particles->count;
    quench_gsd_chunk(output, "configuration/step", QUENCH_GSD_U64, 1, 1, &page->step);
    put_box(output, page->frame);
    quench_gsd_chunk(output, "particles/N", QUENCH_GSD_U32, 1, 1, &count);
    put_types(output, page);
    put_positions(output, page->frame);
    put_twice(output, "particles/diameter", QUENCH_GSD_EXACT_DIAMETER, count, 1,
              particles->diameter);
    if (particles->orientation)
        put_twice(output, "particles/orientation", QUENCH_GSD_EXACT_ORIENTATION, count, 4,
                  (const double *)particles->orientation);
    if (page->has_time)
        quench_gsd_chunk(output, "log/time", QUENCH_GSD_F64, 1, 1, &page->time);
    put_labels(output, page);
}

int quench_gsd_copy(struct quench_gsd_output *output, const struct quench_frame_page *page,
                    struct quench_error *error)
{
    const struct quench_gsd_file *source = page->frame->source.gsd;
    const size_t prefix = strlen(label_prefix);
    output->header.schema_version = source->header.schema_version;
    for (size_t e = 0; e < source->entry_count; e++) {
        const struct quench_gsd_entry *entry = &source->entries[e];
        const char *name = source->names[entry->name];
        if (strncmp(name, label_prefix, prefix) == 0 &&
            quench_is_label(page, name + prefix, strlen(name + prefix)))
            continue;
        void *data;
        int status = quench_gsd_load(source, entry, &data, error);
        if (status == QUENCH_OK)
            quench_gsd_chunk(output, name, entry->type, entry->rows, entry->columns, data);
        free(data);
        QUENCH_TRY(status);
    }
    put_labels(output, page);
    return QUENCH_OK;
}
