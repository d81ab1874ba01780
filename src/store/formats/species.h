/* Between the types that files have and a frame's numbered species. */
#ifndef QUENCH_STORE_FORMATS_SPECIES_H
#define QUENCH_STORE_FORMATS_SPECIES_H

#include "store/formats/file_frame.h"

/* Files tell particles apart by a type, which is mostly a number, by a name, or by both. */
struct quench_file_type {
    char type[QUENCH_SPECIES_NAME_SIZE], name[QUENCH_SPECIES_NAME_SIZE];
};

/* Those met so far in a frame. Start with it zeroed. */
struct quench_file_types {
    size_t count, last;
    bool has_too_many;
    struct quench_file_type list[QUENCH_MAX_SPECIES];
};

/* The place of a type in the list, to which it is added if it is new. Either word may be "". */
uint8_t quench_file_types_find(struct quench_file_types *types, const char *type, const char *name);

/* The particles' species hold such places. This numbers them by falling mean diameter and then by
 * type, and names them. A single type of several sizes is split at the middle of their range. */
int quench_species_assign(const struct quench_file_types *types, struct quench_file_frame *frame,
                          struct quench_error *error);

/* The types that a written file gets: one for each distinct name. */
struct quench_written_types {
    size_t count;
    bool is_anonymous; /* one species without a name */
    bool are_elements; /* all names are chemical symbols */
    uint8_t of_species[QUENCH_MAX_SPECIES];
    char name[QUENCH_MAX_SPECIES][QUENCH_SPECIES_NAME_SIZE];
};

void quench_written_types_find(const struct quench_frame *frame,
                               struct quench_written_types *types);

/* The symbol of an atomic number, X for 0; or NULL. */
const char *quench_element_symbol(double number);

#endif
