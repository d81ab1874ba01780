#include "store/formats/text_writers.h"

static void put_quoted(FILE *file, const char *key, const double *numbers, int count)
{
    bool is_zero = true;
    for (int k = 0; k < count; k++)
        is_zero &= numbers[k] == 0;
    if (is_zero)
        return;
    fprintf(file, "%s=\"%.17g", key, numbers[0]);
    quench_put_numbers(file, numbers + 1, count - 1);
    fputs("\" ", file);
}

void quench_xyz_put_cell(FILE *file, const struct quench_file_frame *frame)
{
    double cell[9];
    memcpy(cell, frame->cell, sizeof cell);
    put_quoted(file, "Lattice", cell, 9);
    put_quoted(file, "Origin", frame->origin, 3);
    const bool *is_open = frame->is_open;
    fprintf(file, "pbc=\"%c %c %c\" ", "TF"[is_open[0]], "TF"[is_open[1]], "TF"[is_open[2]]);
}

/* ASE refuses a species that is no chemical symbol, and OVITO takes its types from the first of
 * species, element and type. Under this name, both read the first column. */
const char *quench_xyz_name_column(const struct quench_written_types *types)
{
    return types->are_elements ? "species" : "element";
}

void quench_xyz_write(FILE *file, const struct quench_frame_page *page)
{
    const struct quench_file_frame *frame = page->frame;
    const struct quench_frame *particles = &frame->particles;
    fprintf(file, "%zu\n", particles->count);
    quench_xyz_put_cell(file, frame);
    fprintf(file, "Properties=%s:S:1:pos:R:3:radius:R:1:type:I:1%s%s",
            quench_xyz_name_column(&page->types), particles->orientation ? ":orientation:R:4" : "",
            frame->id ? ":id:I:1" : "");
    for (int l = 0; l < page->label_count; l++)
        fprintf(file, ":%s:I:1", page->labels[l].name);
    if (page->has_time)
        fprintf(file, " Time=%.17g", page->time);
    if (frame->format == QUENCH_LAMMPS_DUMP)
        fprintf(file, " Timestep=%llu", (unsigned long long)page->step);
    fputc('\n', file);
    for (size_t i = 0; i < particles->count; i++) {
        uint8_t species = particles->species[i];
        fputs(page->types.name[page->types.of_species[species]], file);
        quench_put_numbers(file, particles->position[i], 3);
        fprintf(file, " %.17g %d", 0.5 * particles->diameter[i], species);
        for (int k = 0; k < 4 && particles->orientation; k++)
            fprintf(file, " %.17g", particles->orientation[i][(k + 1) % 4]);
        if (frame->id)
            fprintf(file, " %.0f", frame->id[i]);
        quench_put_labels(file, page, i);
        fputc('\n', file);
    }
}

/* The format has no room for more columns, and its readers none for long lines. */
void quench_sph_put_labels(FILE *file, const struct quench_frame_page *page)
{
    enum { PER_LINE = 20 };
    size_t count = page->frame->particles.count;
    for (int l = 0; l < page->label_count; l++)
        for (size_t i = 0; i < count; i++) {
            if (i % PER_LINE == 0)
                fprintf(file, "# %s", page->labels[l].name);
            fprintf(file, " %u", quench_label_at(&page->labels[l], i));
            if (i % PER_LINE == PER_LINE - 1 || i + 1 == count)
                fputc('\n', file);
        }
}

void quench_sph_write(FILE *file, const struct quench_frame_page *page)
{
    enum { LETTERS = 26 };
    const struct quench_file_frame *frame = page->frame;
    const struct quench_frame *particles = &frame->particles;
    fprintf(file, "%zu\n%.17g", particles->count, frame->cell[0][0]);
    for (int k = 1; k < 9; k++)
        if (k % 4 == 0 || quench_cell_is_tilted(frame))
            fprintf(file, " %.17g", frame->cell[k / 3][k % 3]);
    fputc('\n', file);
    for (size_t i = 0; i < particles->count; i++) {
        int type = page->types.of_species[particles->species[i]];
        fputc('a' + type % LETTERS, file);
        if (type >= LETTERS)
            fprintf(file, "%d", type / LETTERS);
        for (int k = 0; k < 3; k++)
            fprintf(file, " %.17g", particles->position[i][k] - frame->origin[k]);
        fprintf(file, " %.17g\n", 0.5 * particles->diameter[i]);
    }
    fputs("# species", file);
    for (size_t t = 0; t < page->types.count; t++)
        fprintf(file, " %s", page->types.name[t]);
    fputc('\n', file);
    if (page->has_time)
        fprintf(file, "# time %.17g\n", page->time);
    quench_sph_put_labels(file, page);
}
