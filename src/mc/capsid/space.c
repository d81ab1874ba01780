/* The capsid engine's life: building its state, showing it and saving it. */
#include "mc/capsid/space.h"

#include <stdlib.h>

#include <gsl/gsl_poly.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"

/* Positions then have a resolution of 2.3e-6 or better. */
static const double LONGEST_SIDE = 1e4;

static double bend_of(double theta)
{
    return 2 * sin(theta / 4) * sin(theta / 4);
}

/* Interpolates at Chebyshev's nodes. In 1 - cos(theta / 2) the function is smooth enough for nine
 * terms to reach single precision, whatever theta_max. */
static void fit_alignment(struct law *law, double theta_max)
{
    enum { N = ALIGNMENT_TERMS };
    double nodes[N], values[N], differences[N], powers[N], work[N];
    for (int k = 0; k < N; k++) {
        nodes[k] = cos(M_PI * (k + 0.5) / N);
        double theta = 4 * asin(sqrt((nodes[k] + 1) * bend_of(theta_max) / 4));
        values[k] = cos(M_PI / 2 * theta / theta_max);
    }
    gsl_poly_dd_init(differences, nodes, values, N);
    gsl_poly_dd_taylor(powers, 0, differences, nodes, N, work);
    for (int k = 0; k < N; k++)
        law->alignment[k] = (float)powers[k];
}

struct law quench_capsid_law(struct quench_capsid model, const double box[3])
{
    const double contact = QUENCH_CAPSID_CONTACT, range = QUENCH_CAPSID_RANGE;
    float reach = (float)((range - contact) * (range - contact)), core = (float)contact;
    float strength = (float)(4 * model.binding), shift = (float)(pow(range, -6) - pow(range, -12));
    struct law law = {
        .reach = {reach, reach, reach, (float)(contact * contact)},
        .core = {core, core, core, 0},
        .strength = {strength, strength, strength, 4},
        .shift = {shift, shift, shift, 0.25F},
        .widest_chord = (float)(2 - 2 * cos(model.theta_max)),
        .per_bend = (float)(2 / bend_of(model.theta_max)),
    };
    for (int k = 0; k < 3; k++)
        law.quantum[k] = (float)(box[k] * 0x1p-32);
    fit_alignment(&law, model.theta_max);
    return law;
}

bool quench_capsid_widen(struct capsids *space, void *rows, size_t *stride, size_t size)
{
    size_t row = *stride * size;
    char *old, *wide = quench_allocate(space->count, 2 * row);
    if (!wide) {
        space->is_out_of_memory = true;
        return false;
    }
    memcpy(&old, rows, sizeof old);
    for (size_t i = 0; i < space->count; i++)
        memcpy(wide + 2 * row * i, old + row * i, row);
    free(old);
    memcpy(rows, &wide, sizeof wide);
    *stride *= 2;
    return true;
}

static int derive_from_bodies(struct capsids *space, struct quench_error *error)
{
    for (uint32_t i = 0; i < space->count; i++)
        space->poses[i] = pose_of(&space->bodies[i]);
    quench_nearby_reset(space);
    space->kernel->find_contacts(space);
    return space->is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

static uint64_t first_place(const struct capsids *space, size_t subunit, int k)
{
    return (uint64_t)llround(space->pattern.position[subunit][k] * space->per_quantum[k]);
}

static bool allocate(struct capsids *space)
{
    size_t count = space->count;
    space->stride = 4;
    space->found_capacity = 16;
    space->poses = quench_allocate(count, sizeof *space->poses);
    space->bodies = quench_allocate(count, sizeof *space->bodies);
    space->contacts = quench_allocate(count * space->stride, sizeof *space->contacts);
    space->degree = quench_allocate(count, sizeof *space->degree);
    space->suspects = quench_allocate(count + LIST_PADDING, sizeof *space->suspects);
    space->found = calloc(space->found_capacity, sizeof *space->found);
    space->transits = calloc(count, sizeof *space->transits);
    return space->poses && space->bodies && space->contacts && space->degree && space->suspects &&
           space->found && space->transits && quench_nearby_create(space);
}

static int create(const struct quench_system *system, const struct quench_frame *first,
                  void **state, struct quench_error *error)
{
    struct capsids *space = *state = quench_allocate(1, sizeof *space);
    if (!space)
        return quench_out_of_memory(error);
    QUENCH_TRY(quench_capsid_check_frame(first, error));
    space->count = (uint32_t)system->count;
    space->model = quench_capsid_of(system);
    space->law = quench_capsid_law(space->model, system->box);
    space->kernel = QUENCH_ISA_PICK(system->isa, quench_capsid_kernel);
    double reach = (quench_shortest_side(system->box) - QUENCH_CAPSID_RANGE) / 2;
    space->rotor_reach = (float)(reach * reach);
    for (int k = 0; k < 3; k++) {
        space->quantum[k] = system->box[k] * 0x1p-32;
        space->per_quantum[k] = 1 / space->quantum[k];
    }
    QUENCH_TRY(quench_frame_copy(&space->pattern, first, error));
    QUENCH_TRY(quench_roster_create(&space->roster, system->count, error));
    if (!allocate(space))
        return quench_out_of_memory(error);
    for (size_t i = 0; i < first->count; i++) {
        const double *q = first->orientation[i];
        for (int k = 0; k < 3; k++)
            space->bodies[i].place[k] = first_place(space, i, k);
        for (int k = 0; k < 4; k++)
            space->bodies[i].orientation[k] = q[k] / hypot(hypot(q[0], q[1]), hypot(q[2], q[3]));
    }
    return derive_from_bodies(space, error);
}

static int run(void *state, const struct quench_rules *rules, struct quench_key key, uint64_t from,
               uint64_t to, struct quench_score *score, struct quench_error *error)
{
    struct capsids *space = state;
    space->kernel->run(space, rules, key, from, to, score);
    return space->is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

/* In double precision, over the pairs that the engine holds to interact. */
static double energy_of(const struct capsids *space, const struct quench_frame *frame)
{
    double energy = 0, terms[4];
    for (uint32_t i = 0; i < space->count; i++) {
        const struct contact *contacts = contacts_of(space, i);
        for (uint32_t k = 0; k < space->degree[i] && contacts[k].partner < i; k++) {
            quench_capsid_terms(&space->model, frame, contacts[k].partner, i, terms);
            energy += terms[0] + terms[1] + terms[2] + terms[3];
        }
    }
    return energy;
}

static int snapshot(void *state, struct quench_snapshot *snapshot, struct quench_error *error)
{
    const struct capsids *space = state;
    struct quench_frame *frame = &snapshot->frame;
    QUENCH_TRY(quench_snapshot_prepare(snapshot, &space->pattern, error));
    for (uint32_t i = 0; i < space->count; i++) {
        const struct body *body = &space->bodies[i];
        for (int k = 0; k < 3; k++) {
            int64_t travel = (int64_t)(body->place[k] - first_place(space, i, k));
            frame->position[i][k] = (uint32_t)body->place[k] * space->quantum[k];
            snapshot->displacement[i][k] = (double)travel * space->quantum[k];
        }
        memcpy(frame->orientation[i], body->orientation, sizeof body->orientation);
    }
    snapshot->energy = energy_of(space, frame);
    return QUENCH_OK;
}

static int transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    struct capsids *space = state;
    size_t count = space->count;
    uint64_t(*places)[3] = calloc(count, sizeof *places);
    double(*orientations)[4] = calloc(count, sizeof *orientations);
    int status = places && orientations ? QUENCH_OK : quench_out_of_memory(error);
    if (status == QUENCH_OK) {
        for (size_t i = 0; i < count; i++) {
            memcpy(places[i], space->bodies[i].place, sizeof *places);
            memcpy(orientations[i], space->bodies[i].orientation, sizeof *orientations);
        }
        quench_archive_field(archive, "places", QUENCH_U64, places, 3 * count);
        quench_archive_field(archive, "orientations", QUENCH_F64, orientations, 4 * count);
        status = quench_archive_check(archive, error);
    }
    if (status == QUENCH_OK && archive->loading) {
        for (size_t i = 0; i < count; i++) {
            memcpy(space->bodies[i].place, places[i], sizeof *places);
            memcpy(space->bodies[i].orientation, orientations[i], sizeof *orientations);
        }
        status = derive_from_bodies(space, error);
    }
    free(places);
    free(orientations);
    return status;
}

static void destroy(void *state)
{
    struct capsids *space = state;
    quench_nearby_free(&space->nearby);
    quench_roster_free(&space->roster);
    quench_frame_free(&space->pattern);
    free(space->poses);
    free(space->bodies);
    free(space->contacts);
    free(space->degree);
    free(space->suspects);
    free(space->found);
    free(space->transits);
    free(space);
}

static bool suits(const struct quench_system *system, const struct quench_rules *rules)
{
    (void)rules;
    return system->potential.form == QUENCH_PATCHY;
}

static int check(const struct quench_system *system, const struct quench_rules *rules,
                 struct quench_error *error)
{
    double longest = fmax(system->box[0], fmax(system->box[1], system->box[2]));
    if (longest > LONGEST_SIDE)
        return quench_refuse(error, "system.density",
                             "the box is %g long, and the capsid's limit is %g; raise the density",
                             longest, LONGEST_SIDE);
    if (system->potential.size_ratio != 1)
        return quench_refuse(error, "system.start",
                             "capsid subunits have one size; give them all a diameter of 1");
    if (rules->recruits && rules->pivot != QUENCH_PIVOT_CENTRE)
        return quench_refuse(error, "method.pivot",
                             "capsid subunits rotate about their own centres; use pivot: centre");
    if (rules->size_limit != QUENCH_LIMIT_REJECTS)
        return quench_refuse(error, "method.size_limit",
                             "links are forced to fail only between spheres; for the capsid use "
                             "size_limit: reject");
    return QUENCH_OK;
}

QUENCH_ENGINE(capsid) = {
    .suits = suits,
    .check = check,
    .cost = 70,
    .create = create,
    .run = run,
    .snapshot = snapshot,
    .transfer = transfer,
    .destroy = destroy,
};
