/* Gibbs ensemble Monte Carlo (Panagiotopoulos, Mol. Phys. 61, 813): two cubes or squares, each a
 * general kernel, that exchange particles and volume. */
#include <stdlib.h>

#include "core/error.h"
#include "mc/cluster_scaling.h"
#include "mc/method.h"
#include "model/ensemble.h"
#include "model/mixture.h"
#include "particles/box.h"
#include "start/scatter.h"

/* The volumes that are tried on one draw of the links. Together they count as one attempt. */
enum { VOLUME_TRIALS = 18 };

static const struct quench_parameter parameters[] = {
    {.key = "method.displacement",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .derived = "lambda / 2, at most 0.15",
     .min = 1e-4,
     .max = 1,
     .help = "the largest trial displacement of a particle along each axis"},
    {.key = "method.exchanges",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "0.25",
     .min = 0.001,
     .max = 0.9,
     .help = "the fraction of attempts that try to move a particle to the other box"},
    {.key = "method.volume_moves",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "6",
     .min = 0.01,
     .max = 100,
     .help = "trial exchanges of volume per sweep"},
    {0},
};

struct gibbs {
    const struct quench_system *system;
    struct quench_kernel boxes[2];
    struct quench_scaling scalings[2];
    double volume[2];
    int dimensions;
    quench_attempt *single_move;
    struct quench_random random;
    double displacement, exchange_share, volume_share;
    uint64_t attempts, accepted;
    double exchanged;
};

static uint32_t count_in(const struct gibbs *gibbs, int b)
{
    return gibbs->boxes[b].state.cells.count;
}

static bool displace(struct gibbs *gibbs)
{
    struct quench_random *random = &gibbs->random;
    uint32_t i = (uint32_t)quench_random_below(random, gibbs->system->count);
    int b = i >= count_in(gibbs, 0);
    float shift[3] = {0};
    for (int k = 0; k < gibbs->dimensions; k++)
        shift[k] = (float)(gibbs->displacement * (2 * quench_random_uniform(random) - 1));
    const struct quench_proposal move = {.seed = i - (uint32_t)b * count_in(gibbs, 0),
                                         .shift = {shift[0], shift[1], shift[2], 0},
                                         .uniform = (float)quench_random_uniform(random)};
    return gibbs->single_move(&gibbs->boxes[b], &move);
}

static bool exchange(struct gibbs *gibbs)
{
    int b = (int)(quench_random_bits(&gibbs->random) >> 63);
    struct quench_kernel *from = &gibbs->boxes[b], *to = &gibbs->boxes[!b];
    const uint32_t leaving = count_in(gibbs, b), newcomer = count_in(gibbs, !b);
    if (leaving == 0)
        return false;
    struct quench_placement placement = {0};
    for (int k = 0; k < gibbs->dimensions; k++)
        placement.at[k] = (int64_t)(quench_random_bits(&gibbs->random) >> 32);
    quench_placement_locate(&placement);
    quench_survey(to, newcomer, &placement, &to->trial);
    if (quench_has_overlap(to->trial))
        return false;
    double made = quench_reduced_sum(to, to->trial);
    uint32_t i = (uint32_t)quench_random_below(&gibbs->random, leaving);
    double odds = leaving * gibbs->volume[!b] / ((newcomer + 1) * gibbs->volume[b]);
    double rise = made - quench_reduced_sum(from, quench_contacts_of(from, i)) - log(odds);
    if (!quench_metropolis(rise, quench_random_uniform(&gibbs->random)))
        return false;
    quench_forget_around(from, i);
    quench_forget_around(from, leaving - 1); /* which takes the number i */
    quench_state_remove(&from->state, i);
    quench_state_insert(&to->state, &placement);
    quench_tell_partners(to, newcomer, to->trial, false);
    quench_remember(to, newcomer, to->trial);
    gibbs->exchanged++;
    return true;
}

static double least_volume(const struct quench_system *system, int dimensions)
{
    return pow(2.001 * system->potential.range, dimensions);
}

static void shape_box(const struct gibbs *gibbs, int b, double box[3])
{
    for (int k = 0; k < 3; k++)
        box[k] = k < gibbs->dimensions ? quench_side_of(gibbs->volume[b], gibbs->dimensions) : 1;
}

/* The logarithm of the weight of two volumes, per unit of log(V0 / V1). */
static double log_weight(const struct gibbs *gibbs, const double volume[2])
{
    double sum = 0;
    for (int b = 0; b < 2 && sum > -INFINITY; b++) {
        double ratio = volume[b] / gibbs->volume[b];
        sum += volume[b] < least_volume(gibbs->system, gibbs->dimensions)
                   ? -INFINITY
                   : log(ratio) +
                         quench_scaling_log_weight(&gibbs->scalings[b],
                                                   quench_side_of(ratio, gibbs->dimensions) - 1);
    }
    return sum;
}

/* Metropolis steps in log(V0 / V1), each to any point of a window that lies at random round the
 * present value. The links' width is random too: wide links percolate in a dense liquid, and to
 * tune the width while running would break detailed balance. */
static bool trade_volume(struct gibbs *gibbs)
{
    const struct quench_system *system = gibbs->system;
    struct quench_random *random = &gibbs->random;
    const double shell = system->potential.range - system->potential.core;
    const double width = fmin(0.04, shell / 12) * sqrt(quench_random_uniform(random));
    const double window = fmin(5 * sqrt(width / (double)system->count), 0.08);
    const double strain = expm1(window / gibbs->dimensions);
    for (int b = 0; b < 2; b++)
        if (!quench_scaling_draw(&gibbs->scalings[b], &gibbs->boxes[b], width, strain,
                                 (uint32_t)(quench_random_bits(random) >> 32)) ||
            gibbs->scalings[b].most_strain < strain)
            return false;
    const double total = quench_volume(system->box), start = quench_random_uniform(random);
    double volume[2] = {gibbs->volume[0], gibbs->volume[1]}, weight = log_weight(gibbs, volume);
    for (int trial = 0; trial < VOLUME_TRIALS; trial++) {
        double step = window * (quench_random_uniform(random) - start);
        double ratio = gibbs->volume[0] / gibbs->volume[1] * exp(step);
        const double tried[2] = {total * ratio / (1 + ratio), total / (1 + ratio)};
        double tried_weight = log_weight(gibbs, tried);
        if (quench_metropolis(weight - tried_weight, quench_random_uniform(random))) {
            memcpy(volume, tried, sizeof volume);
            weight = tried_weight;
        }
    }
    if (volume[0] == gibbs->volume[0])
        return false;
    for (int b = 0; b < 2; b++) {
        double box[3];
        gibbs->volume[b] = volume[b];
        shape_box(gibbs, b, box);
        quench_scaling_apply(&gibbs->scalings[b], box);
    }
    return true;
}

static bool is_out_of_memory(const struct gibbs *gibbs)
{
    return gibbs->boxes[0].state.cells.is_out_of_memory ||
           gibbs->boxes[1].state.cells.is_out_of_memory;
}

static int advance(void *state, struct quench_instant goal, uint64_t budget, bool *arrived,
                   struct quench_error *error)
{
    struct gibbs *gibbs = state;
    uint64_t last = (uint64_t)round(goal.sweeps * (double)gibbs->system->count);
    for (; gibbs->attempts < last && budget > 0; gibbs->attempts++, budget--) {
        double kind = quench_random_uniform(&gibbs->random) - gibbs->volume_share;
        gibbs->accepted += kind < 0                       ? trade_volume(gibbs)
                           : kind < gibbs->exchange_share ? exchange(gibbs)
                                                          : displace(gibbs);
        if (is_out_of_memory(gibbs))
            return quench_out_of_memory(error);
    }
    *arrived = gibbs->attempts >= last;
    return QUENCH_OK;
}

/* Half the volume, with a fluid of its own. */
static int fill_box(struct gibbs *gibbs, int b, struct quench_error *error)
{
    const struct quench_system *system = gibbs->system;
    gibbs->volume[b] = quench_volume(system->box) / 2;
    const struct quench_state_plan plan = {.step = sqrt(gibbs->dimensions) * gibbs->displacement,
                                           .capacity = system->count + 1,
                                           .is_resizable = true};
    struct quench_frame frame = {.is_two_dimensional = gibbs->dimensions == 2};
    shape_box(gibbs, b, frame.box);
    struct quench_scatter scatter = {.stop = system->stop};
    QUENCH_TRY(quench_scatter_spacing(system, &scatter.spacing, error));
    int status = quench_frame_resize(&frame, (system->count + (size_t)b) / 2, error);
    if (status == QUENCH_OK)
        status = quench_scatter(&frame, &scatter, &gibbs->random, error);
    if (status == QUENCH_OK)
        status = quench_kernel_create(&gibbs->boxes[b], system, &frame, plan, error);
    gibbs->boxes[b].beta = 1 / quench_number(&system->settings, "system.temperature");
    quench_frame_free(&frame);
    return status;
}

static void destroy(void *state)
{
    struct gibbs *gibbs = state;
    for (int b = 0; b < 2; b++) {
        quench_kernel_free(&gibbs->boxes[b]);
        quench_scaling_free(&gibbs->scalings[b]);
    }
    free(gibbs);
}

static int create(const struct quench_system *system, const struct quench_frame *first,
                  struct quench_key key, void **state, struct quench_error *error)
{
    (void)first;
    const struct quench_settings *settings = &system->settings;
    struct gibbs *gibbs = malloc(sizeof *gibbs);
    if (!gibbs)
        return quench_out_of_memory(error);
    *gibbs =
        (struct gibbs){.system = system,
                       .dimensions = quench_dimensions_of(system),
                       .single_move = QUENCH_ISA_PICK(system->isa, quench_single_move),
                       .random = quench_random_open(key, "gibbs"),
                       .displacement = quench_number(settings, "method.displacement"),
                       .exchange_share = quench_number(settings, "method.exchanges"),
                       .volume_share = fmin(0.05, quench_number(settings, "method.volume_moves") /
                                                      VOLUME_TRIALS / (double)system->count)};
    int status = fill_box(gibbs, 0, error);
    if (status == QUENCH_OK)
        status = fill_box(gibbs, 1, error);
    if (status == QUENCH_OK)
        *state = gibbs;
    else
        destroy(gibbs);
    return status;
}

static int retune(void *state, struct quench_error *error)
{
    (void)error;
    struct gibbs *gibbs = state;
    for (int b = 0; b < 2; b++)
        gibbs->boxes[b].beta = 1 / quench_number(&gibbs->system->settings, "system.temperature");
    return QUENCH_OK;
}

static int snapshot(void *state, struct quench_snapshot *snapshot, struct quench_error *error)
{
    const struct gibbs *gibbs = state;
    int denser = count_in(gibbs, 1) / gibbs->volume[1] > count_in(gibbs, 0) / gibbs->volume[0];
    double sweeps = (double)gibbs->attempts / (double)gibbs->system->count;
    snapshot->instant = (struct quench_instant){sweeps, sweeps};
    snapshot->temperature = quench_number(&gibbs->system->settings, "system.temperature");
    snapshot->moves = gibbs->attempts;
    snapshot->accepted = gibbs->accepted;
    snapshot->tallies[0] = (struct quench_tally){"exchanges", &gibbs->exchanged, 1};
    snapshot->tally_count = 1;
    snapshot->energy = 0;
    for (int b = 0; b < 2; b++) {
        struct quench_frame *frame = b == denser ? &snapshot->frame : &snapshot->other;
        double energy;
        QUENCH_TRY(quench_state_show(&gibbs->boxes[b].state, frame, NULL, error));
        QUENCH_TRY(quench_frame_energy(&gibbs->system->potential, frame, &energy, error));
        snapshot->energy += energy;
    }
    return QUENCH_OK;
}

/* The boxes are never folded, so the low 32 bits of a coordinate are all that matters. */
static int transfer_box(struct gibbs *gibbs, int b, struct quench_archive *archive,
                        struct quench_error *error)
{
    static const char *const names[2][5] = {{"x0", "y0", "z0", "count0", "volume0"},
                                            {"x1", "y1", "z1", "count1", "volume1"}};
    struct quench_cell_list *cells = &gibbs->boxes[b].state.cells;
    quench_archive_field(archive, names[b][3], QUENCH_U32, &cells->count, 1);
    quench_archive_field(archive, names[b][4], QUENCH_F64, &gibbs->volume[b], 1);
    if (cells->count > gibbs->system->count)
        return quench_fail(error, "the saved boxes hold too many particles");
    uint32_t *along = gibbs->boxes[b].state.list.found;
    for (int k = 0; k < 3; k++) {
        for (uint32_t i = 0; i < cells->count; i++)
            along[i] = (uint32_t)cells->spheres[i].at[k];
        quench_archive_field(archive, names[b][k], QUENCH_U32, along, cells->count);
        for (uint32_t i = 0; archive->loading && i < cells->count; i++)
            cells->spheres[i].at[k] = along[i];
    }
    memset(along, 0, cells->count * sizeof *along);
    QUENCH_TRY(quench_archive_check(archive, error));
    if (archive->loading) {
        double box[3];
        shape_box(gibbs, b, box);
        quench_cell_list_set_box(cells, box);
        quench_state_index(&gibbs->boxes[b].state);
        quench_forget_all(&gibbs->boxes[b]);
    }
    return is_out_of_memory(gibbs) ? quench_out_of_memory(error) : QUENCH_OK;
}

static int transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    struct gibbs *gibbs = state;
    quench_archive_field(archive, "random", QUENCH_U64, gibbs->random.state, 4);
    quench_archive_field(archive, "attempts", QUENCH_U64, &gibbs->attempts, 1);
    quench_archive_field(archive, "accepted", QUENCH_U64, &gibbs->accepted, 1);
    quench_archive_field(archive, "exchanged", QUENCH_F64, &gibbs->exchanged, 1);
    QUENCH_TRY(transfer_box(gibbs, 0, archive, error));
    return transfer_box(gibbs, 1, archive, error);
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    const struct quench_potential *potential = &system->potential;
    if (!quench_is_isotropic(potential) || potential->range <= potential->core)
        return quench_refuse(
            error, "method.type",
            "gibbs runs only spheres of one size that interact beyond their cores, "
            "such as the square-well model or a table");
    if (!quench_is_monodisperse(system))
        return quench_refuse(error, "method.type",
                             "gibbs runs only spheres of one size and species; remove %s, or use "
                             "spmc or vmmc",
                             system->mixture.polydispersity > 0 ? "system.polydispersity"
                             : system->mixture.is_listed        ? "model.species"
                             : quench_has_pair_table(potential) ? "model.pairs"
                                                                : "model.size_ratio");
    if (!quench_is_choice(settings, "system.start", "random"))
        return quench_refuse(error, "system.start",
                             "gibbs starts from two random fluids; remove system.start");
    if (quench_settings_find(settings, "system.temperature")->knot_count > 0)
        return quench_refuse(
            error, "system.temperature",
            "gibbs finds an equilibrium, so it cannot follow a schedule; give a number");
    if (quench_holds_pressure(system))
        return quench_refuse(error, "system.beta_pressure",
                             "gibbs finds the pressure of coexistence itself; remove "
                             "system.beta_pressure, or use spmc or vmmc");
    /* One box may take nearly all the volume, and must never need folding. */
    const int dimensions = quench_dimensions_of(system);
    const double volume = quench_volume(system->box), most = dimensions == 2 ? 6e4 : 1e6;
    if (volume < 2 * least_volume(system, dimensions) || volume > most)
        return quench_refuse(
            error, "system.particles",
            "each of the two boxes would be %.3g wide, but must be between twice the range, %g, "
            "and %.0f; change the number of particles or the density",
            quench_side_of(volume / 2, dimensions), 2 * potential->range,
            quench_side_of(most / 2, dimensions));
    quench_default_number(settings, "method.displacement",
                          potential->range > 1 ? fmin((potential->range - 1) / 2, 0.15) : 0.15);
    return QUENCH_OK;
}

static const char *time_unit(const struct quench_system *system)
{
    (void)system;
    return "sweeps";
}

static struct quench_instant locate(const struct quench_system *system,
                                    struct quench_instant wanted)
{
    double count = (double)system->count;
    double sweeps = round((isnan(wanted.sweeps) ? wanted.time : wanted.sweeps) * count) / count;
    return (struct quench_instant){sweeps, sweeps};
}

static double cost(const struct quench_system *system, struct quench_instant end)
{
    return end.sweeps * (double)system->count * 75 * system->potential.range;
}

QUENCH_METHOD(gibbs) = {
    .name = "gibbs",
    .help = "The Gibbs ensemble: two boxes exchange particles and volume until they hold the "
            "coexisting gas and liquid. The number of particles and the density in the job refer "
            "to both boxes together.",
    .parameters = parameters,
    .traits = QUENCH_ATTEMPTS | QUENCH_TWO_BOXES,
    .resolve = resolve,
    .time_unit = time_unit,
    .locate = locate,
    .cost = cost,
    .create = create,
    .advance = advance,
    .snapshot = snapshot,
    .retune = retune,
    .transfer = transfer,
    .destroy = destroy,
};
