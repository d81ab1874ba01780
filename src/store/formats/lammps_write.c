#include "store/formats/text_writers.h"

#include <math.h>
#include <stdlib.h>

/* LAMMPS's types are numbers from 1. Species that are named by such numbers keep them. */
struct numbering {
    int of_type[QUENCH_MAX_SPECIES], highest;
    bool needs_names;
};

static struct numbering number_types(const struct quench_written_types *types)
{
    enum { MOST_DIGITS = 4 };
    struct numbering numbering = {0};
    bool are_numbers = true;
    for (size_t t = 0; t < types->count; t++) {
        size_t digits = strspn(types->name[t], "0123456789");
        are_numbers &= digits <= MOST_DIGITS && !types->name[t][digits] && *types->name[t] != '0';
    }
    for (size_t t = 0; t < types->count; t++) {
        int number = are_numbers ? (int)strtol(types->name[t], NULL, 10) : (int)t + 1;
        numbering.of_type[t] = number;
        numbering.highest = number > numbering.highest ? number : numbering.highest;
    }
    numbering.needs_names = !are_numbers && !types->is_anonymous;
    return numbering;
}

static double id_of(const struct quench_file_frame *frame, size_t i)
{
    return frame->id ? frame->id[i] : (double)i + 1;
}

/* LAMMPS wants the plane of a two-dimensional frame in the middle of its box. */
static double low_bound(const struct quench_file_frame *frame, int k)
{
    const struct quench_frame *particles = &frame->particles;
    if (k == 2 && particles->is_two_dimensional && particles->count > 0)
        return particles->position[0][2] - 0.5 * frame->cell[2][2];
    return frame->origin[k];
}

static void put_dump_box(FILE *file, const struct quench_file_frame *frame)
{
    const double tilt[3] = {frame->cell[1][0], frame->cell[2][0], frame->cell[2][1]};
    double below[3] = {fmin(0, tilt[0]) + fmin(0, tilt[1]), fmin(0, tilt[2]), 0};
    double above[3] = {fmax(0, tilt[0]) + fmax(0, tilt[1]), fmax(0, tilt[2]), 0};
    bool is_tilted = quench_cell_is_tilted(frame);
    fputs(is_tilted ? "ITEM: BOX BOUNDS xy xz yz" : "ITEM: BOX BOUNDS", file);
    for (int k = 0; k < 3; k++)
        fputs(frame->is_open[k] ? " ff" : " pp", file);
    for (int k = 0; k < 3; k++) {
        double low = low_bound(frame, k);
        fprintf(file, "\n%.17g %.17g", low + below[k], low + frame->cell[k][k] + above[k]);
        quench_put_numbers(file, &tilt[k], is_tilted);
    }
    fputc('\n', file);
}

/* ASE refuses an element that is no chemical symbol, so other names go under typelabel. */
void quench_lammps_dump_write(FILE *file, const struct quench_frame_page *page)
{
    const struct quench_file_frame *frame = page->frame;
    const struct quench_frame *particles = &frame->particles;
    struct numbering numbering = number_types(&page->types);
    const char *names = page->types.are_elements ? " element" : " typelabel";
    if (page->has_time)
        fprintf(file, "ITEM: TIME\n%.17g\n", page->time);
    fprintf(file, "ITEM: TIMESTEP\n%llu\nITEM: NUMBER OF ATOMS\n%zu\n",
            (unsigned long long)page->step, particles->count);
    put_dump_box(file, frame);
    fprintf(file, "ITEM: ATOMS id type%s x y z radius%s", numbering.needs_names ? names : "",
            particles->orientation ? " quatw quati quatj quatk" : "");
    for (int l = 0; l < page->label_count; l++)
        fprintf(file, " %s", page->labels[l].name);
    fputc('\n', file);
    for (size_t i = 0; i < particles->count; i++) {
        uint8_t type = page->types.of_species[particles->species[i]];
        fprintf(file, "%.0f %d", id_of(frame, i), numbering.of_type[type]);
        if (numbering.needs_names)
            fprintf(file, " %s", page->types.name[type]);
        quench_put_numbers(file, particles->position[i], 3);
        fprintf(file, " %.17g", 0.5 * particles->diameter[i]);
        if (particles->orientation)
            quench_put_numbers(file, particles->orientation[i], 4);
        quench_put_labels(file, page, i);
        fputc('\n', file);
    }
}

/* LAMMPS refuses a tilt of more than half a side, which whole periods take away. */
static void put_data_box(FILE *file, const struct quench_file_frame *frame)
{
    for (int k = 0; k < 3; k++) {
        double low = low_bound(frame, k);
        fprintf(file, "%.17g %.17g %clo %chi\n", low, low + frame->cell[k][k], 'x' + k, 'x' + k);
    }
    if (!quench_cell_is_tilted(frame))
        return;
    const double(*cell)[3] = frame->cell;
    double xy = remainder(cell[1][0], cell[0][0]), yz = remainder(cell[2][1], cell[1][1]);
    double xz = cell[2][0] - round((cell[2][1] - yz) / cell[1][1]) * cell[1][0];
    fprintf(file, "%.17g %.17g %.17g xy xz yz\n", xy, remainder(xz, cell[0][0]), yz);
}

static void put_masses(FILE *file, const struct quench_written_types *types,
                       const struct numbering *numbering)
{
    fputs("\nMasses\n\n", file);
    for (int t = 0; t < numbering->highest; t++)
        fprintf(file, "%d 1%s%s\n", t + 1, numbering->needs_names ? " # " : "",
                numbering->needs_names ? types->name[t] : "");
}

static void put_ellipsoids(FILE *file, const struct quench_file_frame *frame)
{
    const struct quench_frame *particles = &frame->particles;
    fputs("\nEllipsoids\n\n", file);
    for (size_t i = 0; i < particles->count; i++) {
        double diameter = particles->diameter[i];
        fprintf(file, "%.0f %.17g %.17g %.17g", id_of(frame, i), diameter, diameter, diameter);
        quench_put_numbers(file, particles->orientation[i], 4);
        fputc('\n', file);
    }
}

/* In the plainest atom style that holds the frame. Every particle has a mass of 1. */
void quench_lammps_data_write(FILE *file, const struct quench_frame_page *page)
{
    const struct quench_file_frame *frame = page->frame;
    const struct quench_frame *particles = &frame->particles;
    struct numbering numbering = number_types(&page->types);
    bool is_oriented = particles->orientation != NULL, is_atomic = !is_oriented;
    for (size_t i = 0; i < particles->count; i++)
        is_atomic &= particles->diameter[i] == 1;
    const char *style = is_atomic ? "atomic" : is_oriented ? "ellipsoid" : "sphere";
    fprintf(file, "LAMMPS data file from Quench, atom_style %s\n\n%zu atoms\n%d atom types\n",
            style, particles->count, numbering.highest);
    if (is_oriented)
        fprintf(file, "%zu ellipsoids\n", particles->count);
    for (size_t t = 0; t < page->types.count && numbering.needs_names; t++)
        fprintf(file, "# type %zu %s\n", t + 1, page->types.name[t]);
    fputc('\n', file);
    put_data_box(file, frame);
    if (is_atomic)
        put_masses(file, &page->types, &numbering);
    fprintf(file, "\nAtoms # %s\n\n", style);
    for (size_t i = 0; i < particles->count; i++) {
        double diameter = particles->diameter[i];
        fprintf(file, "%.0f %d", id_of(frame, i),
                numbering.of_type[page->types.of_species[particles->species[i]]]);
        if (!is_atomic)
            fprintf(file, " %.17g %.17g", is_oriented ? 1 : diameter,
                    6 / (M_PI * diameter * diameter * diameter));
        quench_put_numbers(file, particles->position[i], 3);
        quench_comment_labels(file, page, i);
        fputc('\n', file);
    }
    if (is_oriented)
        put_ellipsoids(file, frame);
}
