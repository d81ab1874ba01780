#include "store/formats/species.h"

#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "particles/box.h"

static const char symbols[][3] = {
    "X",  "H",  "He", "Li", "Be", "B",  "C",  "N",  "O",  "F",  "Ne", "Na", "Mg", "Al", "Si",
    "P",  "S",  "Cl", "Ar", "K",  "Ca", "Sc", "Ti", "V",  "Cr", "Mn", "Fe", "Co", "Ni", "Cu",
    "Zn", "Ga", "Ge", "As", "Se", "Br", "Kr", "Rb", "Sr", "Y",  "Zr", "Nb", "Mo", "Tc", "Ru",
    "Rh", "Pd", "Ag", "Cd", "In", "Sn", "Sb", "Te", "I",  "Xe", "Cs", "Ba", "La", "Ce", "Pr",
    "Nd", "Pm", "Sm", "Eu", "Gd", "Tb", "Dy", "Ho", "Er", "Tm", "Yb", "Lu", "Hf", "Ta", "W",
    "Re", "Os", "Ir", "Pt", "Au", "Hg", "Tl", "Pb", "Bi", "Po", "At", "Rn", "Fr", "Ra", "Ac",
    "Th", "Pa", "U",  "Np", "Pu", "Am", "Cm", "Bk", "Cf", "Es", "Fm", "Md", "No", "Lr", "Rf",
    "Db", "Sg", "Bh", "Hs", "Mt", "Ds", "Rg", "Cn", "Nh", "Fl", "Mc", "Lv", "Ts", "Og"};

enum { ELEMENTS = sizeof symbols / sizeof *symbols, LONGEST = QUENCH_SPECIES_NAME_SIZE - 1 };

const char *quench_element_symbol(double number)
{
    return number >= 0 && number < ELEMENTS ? symbols[(size_t)number] : NULL;
}

static bool is_element(const char *name)
{
    for (size_t k = 0; k < ELEMENTS; k++)
        if (strcmp(symbols[k], name) == 0)
            return true;
    return false;
}

uint8_t quench_file_types_find(struct quench_file_types *types, const char *type, const char *name)
{
    if (types->has_too_many)
        return 0;
    for (size_t tried = 0; tried < types->count; tried++) {
        const struct quench_file_type *known = &types->list[types->last];
        if (!strncmp(known->type, type, LONGEST) && !strncmp(known->name, name, LONGEST))
            return (uint8_t)types->last;
        types->last = (types->last + 1) % types->count;
    }
    types->has_too_many = types->count == QUENCH_MAX_SPECIES;
    if (types->has_too_many)
        return 0;
    struct quench_file_type *added = &types->list[types->last = types->count++];
    snprintf(added->type, sizeof added->type, "%s", type);
    snprintf(added->name, sizeof added->name, "%s", name);
    return (uint8_t)types->last;
}

/* X is ASE's placeholder. */
static bool has_name(const struct quench_file_type *type)
{
    return *type->name && strcmp(type->name, "X") != 0;
}

/* Quench writes species without names as X, with their numbers or letters as types. */
static bool is_anonymous(const struct quench_file_type *type, size_t species)
{
    char number[24], letter[] = {(char)('a' + species % 26), '\0'};
    snprintf(number, sizeof number, "%zu", species);
    return !has_name(type) && (!*type->type || (*type->name && (!strcmp(type->type, number) ||
                                                                !strcmp(type->type, letter))));
}

static int split_by_size(const struct quench_file_type *type, struct quench_frame *frame,
                         struct quench_error *error)
{
    const struct quench_sizes sizes = quench_frame_sizes(frame);
    for (size_t i = 0; i < frame->count; i++)
        frame->species[i] = frame->diameter[i] < 0.5 * (sizes.smallest + sizes.largest);
    if (is_anonymous(type, 0))
        return QUENCH_OK;
    const char *name = has_name(type) ? type->name : type->type;
    QUENCH_TRY(quench_frame_name_species(frame, 0, name, error));
    return sizes.smallest < sizes.largest ? quench_frame_name_species(frame, 1, name, error)
                                          : QUENCH_OK;
}

static void rank_types(const struct quench_file_types *types, const struct quench_frame *frame,
                       uint8_t rank[QUENCH_MAX_SPECIES])
{
    /* A running mean of equal diameters is exactly that diameter. */
    double mean[QUENCH_MAX_SPECIES] = {0}, count[QUENCH_MAX_SPECIES] = {0};
    for (size_t i = 0; i < frame->count; i++) {
        uint8_t t = frame->species[i];
        mean[t] += (frame->diameter[i] - mean[t]) / ++count[t];
    }
    for (size_t t = 0; t < types->count; t++) {
        rank[t] = 0;
        for (size_t u = 0; u < types->count; u++) {
            int order = (mean[u] < mean[t]) - (mean[u] > mean[t]);
            order = order ? order : strverscmp(types->list[u].type, types->list[t].type);
            order = order ? order : strverscmp(types->list[u].name, types->list[t].name);
            rank[t] += order < 0 || (order == 0 && u < t);
        }
    }
}

/* Types that share a name become C1, C2 and so on, unless they are Quench's own split by size. */
static int name_species(const struct quench_file_types *types, size_t t, size_t species,
                        struct quench_frame *frame, struct quench_error *error)
{
    const struct quench_file_type *own = &types->list[t];
    size_t namesakes = 0;
    bool is_split = types->count == 2;
    for (size_t u = 0; u < types->count; u++) {
        const struct quench_file_type *other = &types->list[u];
        namesakes += strcmp(other->name, own->name) == 0;
        is_split &= !strcmp(other->type, "0") || !strcmp(other->type, "1");
    }
    char name[2 * QUENCH_SPECIES_NAME_SIZE];
    bool suffices = *own->name && (namesakes == 1 || (is_split && has_name(own)));
    snprintf(name, sizeof name, "%s%s", suffices || has_name(own) ? own->name : "",
             suffices ? "" : own->type);
    return quench_frame_name_species(frame, species, *name ? name : "X", error);
}

int quench_species_assign(const struct quench_file_types *types, struct quench_file_frame *frame,
                          struct quench_error *error)
{
    static const struct quench_file_type none;
    struct quench_frame *particles = &frame->particles;
    if (types->has_too_many)
        quench_file_frame_note(frame, "there are more types than the limit of 256, so only their "
                                      "sizes tell the particles apart");
    if (types->has_too_many || types->count < 2)
        return split_by_size(types->count == 1 ? types->list : &none, particles, error);
    uint8_t rank[QUENCH_MAX_SPECIES] = {0};
    rank_types(types, particles, rank);
    for (size_t i = 0; i < particles->count; i++)
        particles->species[i] = rank[particles->species[i]];
    bool is_named = false;
    for (size_t t = 0; t < types->count; t++)
        is_named |= !is_anonymous(&types->list[t], rank[t]);
    for (size_t t = 0; t < types->count && is_named; t++)
        QUENCH_TRY(name_species(types, t, rank[t], particles, error));
    return QUENCH_OK;
}

void quench_written_types_find(const struct quench_frame *frame, struct quench_written_types *types)
{
    size_t species = quench_frame_species_count(frame);
    types->count = 0;
    types->is_anonymous = species == 1 && frame->named_species == 0;
    types->are_elements = true;
    for (size_t s = 0; s < species; s++) {
        char buffer[QUENCH_SPECIES_NAME_SIZE];
        const char *name = types->is_anonymous ? "X" : quench_frame_species_name(frame, s, buffer);
        size_t t = 0;
        while (t < types->count && strcmp(types->name[t], name) != 0)
            t++;
        if (t == types->count)
            snprintf(types->name[types->count++], sizeof *types->name, "%s", name);
        types->of_species[s] = (uint8_t)t;
        types->are_elements &= is_element(name);
    }
}
