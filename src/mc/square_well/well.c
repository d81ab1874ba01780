/* The fast path for square wells, apart from its moves: set-up, the choice of strategy, snapshots
 * and checkpoints. */
#include "mc/square_well/well.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"

/* The strategy is chosen after so many sweeps, and then anew after each stint. */
enum { FIRST_STINT = 4, STINT = 64 };

/* The screen of the lists has 28 bits for a sphere's number. */
enum { MOST_LISTED = 1 << 28 };

/* A wider skin makes longer lists, which are renewed less often. */
static double skin_for(const struct well *well, double step)
{
    return step + fmin(1.2 * sqrt(step * well->mean_diameter), 0.2 * well->mean_diameter);
}

/* The mean length of the lists, or a guess at it from the density and the bonds. */
static double listed_pairs(const struct well *well, double margin)
{
    const struct quench_cell_list *cells = &well->cells;
    uint64_t known = 0;
    for (uint32_t i = 0; i < cells->count; i++)
        known += well->is_listed ? well->lists.anchors[i][LENGTH] : well->degree[i];
    double density = cells->count / (cells->box[0] * cells->box[1] * cells->box[2]);
    double shell = 4 * M_PI / 3 * (pow(well->range + margin, 3) - pow(well->range, 3));
    return (double)known / cells->count + (well->is_listed ? 0 : density * shell);
}

/* Whether lists can serve steps up to the one given, and would be the faster strategy if this share
 * of the moves is accepted. They save on accepted moves, unless long steps soon make a sphere
 * stray, and they cost something for each listed pair. The numbers are fitted to the benchmarks. */
static bool suits_lists(const struct well *well, const struct quench_rules *rules, double step,
                        double acceptance)
{
    const struct quench_cell_list *cells = &well->cells;
    const struct near_lists lists = {.step = step, .skin = skin_for(well, step)};
    const double margin = near_margin(&lists), size = well->mean_diameter;
    for (int k = 0; k < 3; k++)
        if (0x1p32 * cells->quantum[k] <= 2.01 * (well->range + margin + lists.skin))
            return false;
    double crowding = fmax(listed_pairs(well, margin) - 3, 0) * (rules->recruits ? 0.008 : 0.08);
    double needed = 0.07 + 4 * step / size + crowding;
    return cells->count < MOST_LISTED && acceptance > needed;
}

/* Derives the cells, and the bonds or the lists, from the coordinates. */
static int index_spheres(struct well *well, struct quench_error *error)
{
    const enum quench_isa isa = well->isa;
    if (well->mixture.views)
        well->loop = well->is_listed ? QUENCH_ISA_PICK(isa, quench_listed_mixed)
                                     : QUENCH_ISA_PICK(isa, quench_bonded_mixed);
    else
        well->loop = well->is_listed ? QUENCH_ISA_PICK(isa, quench_listed_plain)
                                     : QUENCH_ISA_PICK(isa, quench_bonded_plain);
    double reach = well->range + (well->is_listed ? near_margin(&well->lists) : 0);
    if (quench_cell_list_lay_out(&well->cells, reach) && well->loop->index(well))
        return QUENCH_OK;
    if (well->cells.is_out_of_memory)
        return quench_out_of_memory(error);
    return quench_fail(error, "spheres overlap in the saved state");
}

/* Makes the positions in the cell list current. */
static void settle(struct well *well)
{
    for (uint32_t i = 0; well->is_listed && i < well->cells.count; i++)
        catch_up(well, i);
}

/* The lists will serve steps up to the one given. */
static int adopt_strategy(struct well *well, bool is_listed, double step,
                          struct quench_error *error)
{
    settle(well);
    well->is_listed = is_listed;
    well->lists.step = step;
    well->lists.skin = skin_for(well, step);
    return index_spheres(well, error);
}

/* Follows the acceptance, and a step that has a schedule. */
static int review_strategy(struct well *well, const struct quench_rules *rules,
                           struct quench_error *error)
{
    bool is_listed = well->is_listed;
    bool is_outgrown =
        is_listed && (rules->step > well->lists.step || rules->step < well->lists.step / 2);
    const double step = rules->step * (is_outgrown ? 1.2 : 1); /* with room to grow */
    if (is_outgrown || well->attempts == well->stint) {
        /* The strategy in use is favoured, since a change costs as much as several sweeps. */
        double acceptance = ((double)well->accepted + 1) / ((double)well->attempts + 1);
        is_listed = suits_lists(well, rules, step, acceptance * (is_listed ? 1.2 : 1));
        well->attempts = well->accepted = 0;
        well->stint = (uint64_t)STINT * well->cells.count;
    }
    if (is_listed == well->is_listed && !is_outgrown)
        return QUENCH_OK;
    return adopt_strategy(well, is_listed, step, error);
}

static bool allocate(struct well *well, size_t count)
{
    struct near_lists *lists = &well->lists;
    well->degree = quench_allocate(count, sizeof *well->degree);
    well->bond_wells.bytes = count * sizeof(struct bond_well_block);
    well->bonds.bytes = count * sizeof(struct bond_block);
    lists->points = quench_allocate(count, sizeof *lists->points);
    lists->anchors = quench_allocate(count, sizeof *lists->anchors);
    lists->found = calloc(count + BLOCK, sizeof *lists->found);
    return well->degree && lists->points && lists->anchors && lists->found &&
           quench_planes_reserve(&well->bonds, 1) && quench_planes_reserve(&well->bond_wells, 1);
}

static int create(const struct quench_system *system, const struct quench_frame *first,
                  void **state, struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    struct well *well = *state = quench_allocate(1, sizeof *well);
    if (!well || !allocate(well, first->count) ||
        !quench_well_mixture_create(&well->mixture, system, first))
        return quench_out_of_memory(error);
    well->isa = system->isa;
    well->stint = FIRST_STINT * first->count;
    well->range = quench_reach(system);
    for (size_t i = 0; i < first->count; i++)
        well->mean_diameter += first->diameter[i] / (double)first->count;
    QUENCH_TRY(quench_cell_list_create(&well->cells, first, first->count, potential->core,
                                       well->range, error));
    QUENCH_TRY(quench_frame_copy(&well->frame, first, error));
    QUENCH_TRY(quench_roster_create(&well->roster, first->count, error));
    well->rotor_reach = rotor_reach(&well->cells, well->range);
    well->plain = (struct pair_well){potential->core * potential->core + well->cells.clearance,
                                     potential->range * potential->range, 1};
    well->depth = potential->depth;
    int status = index_spheres(well, error);
    if (status == QUENCH_OK || well->cells.is_out_of_memory)
        return status;
    /* The cell list has seen to the least core, and some pairs of species have a wider one. */
    return quench_refuse(error, "system.start",
                         "the hard cores of two particles touch or overlap; check model.pairs, or "
                         "expand the frame");
}

static int run(void *state, const struct quench_rules *rules, struct quench_key key, uint64_t from,
               uint64_t to, struct quench_score *score, struct quench_error *error)
{
    struct well *well = state;
    quench_well_mixture_tune(&well->mixture, well->cells.count, well->depth, rules);
    while (from < to) {
        QUENCH_TRY(review_strategy(well, rules, error));
        uint64_t left = well->stint - well->attempts;
        uint64_t pause = to - from < left ? to : from + left, accepted = score->accepted;
        well->loop->run(well, rules, key, from, pause, score);
        if (well->cells.is_out_of_memory)
            return quench_out_of_memory(error);
        well->attempts += pause - from;
        well->accepted += score->accepted - accepted;
        from = pause;
    }
    return QUENCH_OK;
}

static int snapshot(void *state, struct quench_snapshot *snapshot, struct quench_error *error)
{
    struct well *well = state;
    settle(well);
    snapshot->energy = well->loop->energy(well);
    QUENCH_TRY(quench_frame_copy(&snapshot->frame, &well->frame, error));
    return quench_cell_list_show(&well->cells, &snapshot->frame, &snapshot->displacement, error);
}

static int transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    struct well *well = state;
    settle(well);
    QUENCH_TRY(quench_cell_list_transfer(&well->cells, archive, error));
    return archive->loading ? index_spheres(well, error) : QUENCH_OK;
}

static void destroy(void *state)
{
    struct well *well = state;
    quench_cell_list_free(&well->cells);
    quench_frame_free(&well->frame);
    quench_well_mixture_free(&well->mixture);
    quench_planes_free(&well->bonds);
    quench_planes_free(&well->bond_wells);
    quench_roster_free(&well->roster);
    free(well->lists.points);
    free(well->lists.anchors);
    free(well->lists.rows);
    free(well->lists.found);
    free(well->lists.pairs);
    free(well->degree);
    free(well->transits);
    free(well->contacts);
    free(well);
}

static bool suits(const struct quench_system *system, const struct quench_rules *rules)
{
    return quench_well_mixture_suits(system) && rules->pivot == QUENCH_PIVOT_NEIGHBOUR &&
           rules->size_limit == QUENCH_LIMIT_REJECTS && rules->other_moves == 0;
}

/* A gas with short steps is cheap, and the more so the fewer bonds it has. The cost of clusters
 * hardly grows with the range. */
static double cost_share(const struct quench_system *system, const struct quench_rules *rules)
{
    const struct quench_potential *potential = &system->potential;
    const double *box = system->box, density = (double)system->count / (box[0] * box[1] * box[2]);
    double bonds = density * 4 * M_PI / 3 * (pow(potential->range, 3) - pow(potential->core, 3)) *
                   exp(fmin(potential->depth / rules->temperature, 50));
    return fmin(0.15 + 0.4 * bonds + 3 * rules->step, 1) / potential->range *
           (rules->recruits ? 1 : 0.5);
}

QUENCH_ENGINE(well) = {
    .suits = suits,
    .cost = 45,
    .cost_share = cost_share,
    .create = create,
    .run = run,
    .snapshot = snapshot,
    .transfer = transfer,
    .destroy = destroy,
};
