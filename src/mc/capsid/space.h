/* The capsid engine's state. Places and orientations decide all the rest: the contacts are a pure
 * function of them, and the lists of nearby subunits never affect a result. */
#ifndef QUENCH_MC_CAPSID_SPACE_H
#define QUENCH_MC_CAPSID_SPACE_H

#include "mc/engine.h"
#include "mc/group.h"
#include "model/capsid.h"

/* x, y, z and a zero, in units of 2^-32 of the box, so that differences wrap by themselves. */
typedef uint32_t fixed_point __attribute__((vector_size(16)));
typedef int32_t fixed_vector __attribute__((vector_size(16)));

/* All that a pair's energy needs of a subunit, in one cache line. */
struct pose {
    fixed_point at;
    quench_point arms[3]; /* [k]: component k of the directions of vectors 1, 2 and 3, and a zero */
};

struct body {
    uint64_t place[3]; /* as pose.at, but not wrapped */
    double orientation[4];
};

/* A pair whose energy is not zero. */
struct contact {
    uint32_t partner;
    float energy;
};

/* A member of a moving group: where it was, and where its new contacts end in capsids.found. */
struct transit {
    struct body body;
    size_t end;
};

enum { ALIGNMENT_TERMS = 9 };

/* The potential's constants. Lanes 0 to 2 are the attractions, and lane 3 the repulsion. */
struct law {
    quench_point quantum; /* the length of a unit of fixed_point */
    quench_point reach;   /* the squared gap at which a term ends */
    quench_point core, strength, shift;
    float widest_chord;               /* |a + b|^2 of two directions theta_max from antiparallel */
    float per_bend;                   /* scales 1 - cos(theta / 2) to run up to 2 */
    float alignment[ALIGNMENT_TERMS]; /* cos(pi theta / 2 theta_max) in powers of that, less 1 */
};

/* Each subunit stays within LEASH of its anchor, and lists those whose anchors are within the
 * range and two leashes of its own. One subunit's list can thus be renewed alone. */
#define LEASH 0.5F

struct nearby {
    fixed_point *anchor;
    uint32_t *list, *length; /* `stride` slots a subunit; those to spare hold any subunit */
    size_t stride;
    uint32_t cells[3], *first, *next; /* anchors by cell, as chains that end with UINT32_MAX */
    uint32_t *scratch;                /* the result of the last search */
    uint8_t *is_listed;
};

struct capsids {
    uint32_t count;
    struct law law;
    struct pose *poses;
    struct body *bodies;
    struct contact *contacts; /* `stride` slots a subunit, ascending by partner */
    uint32_t *degree;
    size_t stride;
    struct nearby nearby;

    struct quench_capsid model;
    struct quench_frame pattern;
    double quantum[3], per_quantum[3];
    float rotor_reach; /* squared: a member farther from the pivot could meet the group's image */
    const struct capsid_kernel *kernel;

    struct quench_roster roster;
    uint32_t *suspects;
    struct contact *found;
    struct transit *transits;
    size_t found_capacity;
    bool is_out_of_memory;
};

struct capsid_kernel {
    void (*find_contacts)(struct capsids *space);
    void (*run)(struct capsids *space, const struct quench_rules *rules, struct quench_key key,
                uint64_t from, uint64_t to, struct quench_score *score);
};
QUENCH_ISA_DECLARE(const struct capsid_kernel, quench_capsid_kernel);

/* The widest path reads this many entries of a list at once. */
enum { LIST_PADDING = 4 };

struct law quench_capsid_law(struct quench_capsid model, const double box[3]);

/* Doubles the slots a row of the table whose pointer lies at `rows`. False without memory. */
bool quench_capsid_widen(struct capsids *space, void *rows, size_t *stride, size_t size);

bool quench_nearby_create(struct capsids *space);
void quench_nearby_free(struct nearby *nearby);

/* Anchors every subunit where it is. */
void quench_nearby_reset(struct capsids *space);

/* Puts into `scratch` what the subunit's list would be with this anchor. Returns its length. */
uint32_t quench_nearby_search(struct capsids *space, uint32_t subunit, fixed_point anchor);

void quench_nearby_anchor(struct capsids *space, uint32_t subunit, fixed_point anchor);

QUENCH_INLINE quench_point separation(const struct law *law, fixed_point from, fixed_point to)
{
    return __builtin_convertvector((fixed_vector)(to - from), quench_point) * law->quantum;
}

QUENCH_INLINE bool is_on_leash(const struct law *law, fixed_point anchor, fixed_point at)
{
    return quench_point_square(separation(law, anchor, at)) <= LEASH * LEASH;
}

QUENCH_INLINE fixed_point fixed_point_of(const uint64_t place[3])
{
    return (fixed_point){(uint32_t)place[0], (uint32_t)place[1], (uint32_t)place[2], 0};
}

QUENCH_INLINE struct pose pose_of(const struct body *body)
{
    double arms[3][3];
    quench_capsid_arms(body->orientation, arms);
    struct pose pose = {.at = fixed_point_of(body->place)};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        pose.arms[k] = (quench_point){(float)arms[0][k], (float)arms[1][k], (float)arms[2][k], 0};
    return pose;
}

QUENCH_INLINE struct contact *contacts_of(const struct capsids *space, uint32_t subunit)
{
    return space->contacts + subunit * space->stride;
}

#endif
