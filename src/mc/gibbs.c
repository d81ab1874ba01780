/* Gibbs ensemble Monte Carlo (Panagiotopoulos, Mol. Phys. 61, 813) of the square well: two cubes
 * that exchange particles and volume. */
#include "mc/gibbs.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "mc/method.h"
#include "particles/box.h"
#include "start/scatter.h"

enum { MOST_PARTICLES = 20000, NOBODY = MOST_PARTICLES };

static const struct quench_parameter parameters[] = {
    {.key = "method.displacement",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .derived = "lambda / 2, at most 0.15",
     .min = 1e-4,
     .max = 1,
     .help = "the largest move of a particle along each axis"},
    {.key = "method.exchanges",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "0.25",
     .min = 0.001,
     .max = 0.9,
     .help = "the share of attempts that take a particle to the other box"},
    {.key = "method.volume_moves",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "6",
     .min = 0.01,
     .max = 100,
     .help = "attempts a sweep to exchange volume"},
    {0},
};

struct gibbs {
    const struct quench_system *system;
    struct quench_gibbs_box boxes[2];
    struct quench_gibbs_scale scales[2];
    quench_gibbs_counter *count;
    struct quench_random random;
    double beta, displacement, exchange_share, volume_share;
    uint64_t attempts, accepted;
    double exchanged;
};

/* The core's margin exceeds the rounding of single precision, so frames show no overlap. */
static struct quench_gibbs_scale scale_for(const struct gibbs *gibbs, double volume)
{
    double unit = 0x1p32 / cbrt(volume), range = gibbs->system->potential.range * unit;
    return (struct quench_gibbs_scale){(float)(unit * unit * (1 + 1e-6)), (float)(range * range)};
}

static int bonds_of(const struct gibbs *gibbs, const struct quench_gibbs_box *box,
                    struct quench_gibbs_scale scale, uint32_t particle, uint32_t among)
{
    const uint32_t point[3] = {box->at[0][particle], box->at[1][particle], box->at[2][particle]};
    return gibbs->count(box, scale, point, among, particle);
}

/* -1 if there is an overlap. */
static int64_t all_bonds(const struct gibbs *gibbs, const struct quench_gibbs_box *box,
                         struct quench_gibbs_scale scale)
{
    int64_t sum = 0;
    for (uint32_t i = 1; i < box->count; i++) {
        int bonds = bonds_of(gibbs, box, scale, i, i);
        if (bonds < 0)
            return -1;
        sum += bonds;
    }
    return sum;
}

/* `odds` is all but the Boltzmann factor of the bonds gained. */
static bool accepts(struct gibbs *gibbs, double odds, int64_t gained)
{
    return (odds >= 1 && gained >= 0) ||
           quench_random_uniform(&gibbs->random) < odds * exp(gibbs->beta * (double)gained);
}

static bool displace(struct gibbs *gibbs)
{
    uint32_t i = (uint32_t)quench_random_below(&gibbs->random, gibbs->system->count), point[3];
    int b = i >= gibbs->boxes[0].count;
    struct quench_gibbs_box *box = &gibbs->boxes[b];
    i -= b ? gibbs->boxes[0].count : 0;
    double reach = gibbs->displacement * sqrt((double)gibbs->scales[b].core);
    for (int k = 0; k < 3; k++)
        point[k] = box->at[k][i] +
                   (uint32_t)(int64_t)(reach * (2 * quench_random_uniform(&gibbs->random) - 1));
    int after = gibbs->count(box, gibbs->scales[b], point, box->count, i);
    if (after < 0)
        return false;
    int gained = after - bonds_of(gibbs, box, gibbs->scales[b], i, box->count);
    if (!accepts(gibbs, 1, gained))
        return false;
    for (int k = 0; k < 3; k++)
        box->at[k][i] = point[k];
    box->bonds += (uint64_t)gained;
    return true;
}

static bool exchange(struct gibbs *gibbs)
{
    int b = (int)(quench_random_bits(&gibbs->random) >> 63);
    struct quench_gibbs_box *from = &gibbs->boxes[b], *to = &gibbs->boxes[!b];
    uint32_t point[3];
    for (int k = 0; k < 3; k++)
        point[k] = (uint32_t)(quench_random_bits(&gibbs->random) >> 32);
    int made = from->count ? gibbs->count(to, gibbs->scales[!b], point, to->count, NOBODY) : -1;
    if (made < 0)
        return false;
    uint32_t i = (uint32_t)quench_random_below(&gibbs->random, from->count);
    int lost = bonds_of(gibbs, from, gibbs->scales[b], i, from->count);
    if (!accepts(gibbs, from->count * to->volume / ((to->count + 1) * from->volume), made - lost))
        return false;
    from->count--;
    for (int k = 0; k < 3; k++) {
        from->at[k][i] = from->at[k][from->count];
        to->at[k][to->count] = point[k];
    }
    to->count++;
    from->bonds -= (uint64_t)lost;
    to->bonds += (uint64_t)made;
    gibbs->exchanged++;
    return true;
}

static double least_volume(const struct quench_system *system)
{
    return pow(2.001 * system->potential.range, 3);
}

/* A step in log(V0 / V1), whose size is drawn over a decade: no one size suits both a liquid and
 * a gas, and to tune it while running would break detailed balance. */
static bool trade_volume(struct gibbs *gibbs)
{
    struct quench_gibbs_box *boxes = gibbs->boxes;
    double size =
        0.8 * pow(10, quench_random_uniform(&gibbs->random)) / (double)gibbs->system->count;
    double step = size * (2 * quench_random_uniform(&gibbs->random) - 1);
    double total = quench_volume(gibbs->system->box),
           ratio = boxes[0].volume / boxes[1].volume * exp(step);
    const double volume[2] = {total * ratio / (1 + ratio), total / (1 + ratio)};
    struct quench_gibbs_scale scales[2];
    int64_t bonds[2];
    double exponent = 0;
    for (int turn = 0; turn < 2; turn++) {
        int b = turn ^ (step > 0); /* the one that shrinks is the likelier to fail */
        scales[b] = scale_for(gibbs, volume[b]);
        if (volume[b] < least_volume(gibbs->system) ||
            (bonds[b] = all_bonds(gibbs, &boxes[b], scales[b])) < 0)
            return false;
        exponent += (boxes[b].count + 1) * log(volume[b] / boxes[b].volume) +
                    gibbs->beta * ((double)bonds[b] - (double)boxes[b].bonds);
    }
    if (!accepts(gibbs, exp(fmin(exponent, 0)), 0))
        return false;
    for (int b = 0; b < 2; b++) {
        boxes[b].volume = volume[b];
        boxes[b].bonds = (uint64_t)bonds[b];
        gibbs->scales[b] = scales[b];
    }
    return true;
}

static int advance(void *state, struct quench_instant goal, uint64_t budget, bool *arrived,
                   struct quench_error *error)
{
    (void)error;
    struct gibbs *gibbs = state;
    uint64_t last = (uint64_t)round(goal.sweeps * (double)gibbs->system->count);
    for (; gibbs->attempts < last && budget > 0; gibbs->attempts++, budget--) {
        double kind = quench_random_uniform(&gibbs->random) - gibbs->volume_share;
        gibbs->accepted += kind < 0                       ? trade_volume(gibbs)
                           : kind < gibbs->exchange_share ? exchange(gibbs)
                                                          : displace(gibbs);
    }
    *arrived = gibbs->attempts >= last;
    return QUENCH_OK;
}

static int recount(struct gibbs *gibbs, struct quench_error *error)
{
    for (int b = 0; b < 2; b++) {
        gibbs->scales[b] = scale_for(gibbs, gibbs->boxes[b].volume);
        int64_t bonds = all_bonds(gibbs, &gibbs->boxes[b], gibbs->scales[b]);
        if (bonds < 0)
            return quench_fail(error, "spheres overlap in a box of the Gibbs ensemble");
        gibbs->boxes[b].bonds = (uint64_t)bonds;
    }
    return QUENCH_OK;
}

/* Half the volume, with a fluid of its own. */
static int fill_box(struct gibbs *gibbs, int b, struct quench_error *error)
{
    struct quench_gibbs_box *box = &gibbs->boxes[b];
    box->count = (uint32_t)(gibbs->system->count + (size_t)b) / 2;
    box->volume = quench_volume(gibbs->system->box) / 2;
    double side = cbrt(box->volume);
    struct quench_frame frame = {.box = {side, side, side}};
    int status = quench_frame_resize(&frame, box->count, error);
    if (status == QUENCH_OK)
        status = quench_scatter(&frame, &(struct quench_scatter){.spacing = 1 + 1e-5},
                                &gibbs->random, error);
    for (int k = 0; k < 3 && status == QUENCH_OK; k++) {
        if (!(box->at[k] = quench_allocate(gibbs->system->count + 16, sizeof(uint32_t))))
            status = quench_out_of_memory(error);
        for (uint32_t i = 0; box->at[k] && i < box->count; i++)
            box->at[k][i] = (uint32_t)(int64_t)(frame.position[i][k] / side * 0x1p32);
    }
    quench_frame_free(&frame);
    return status;
}

static void destroy(void *state)
{
    struct gibbs *gibbs = state;
    for (int b = 0; b < 2; b++)
        for (int k = 0; k < 3; k++)
            free(gibbs->boxes[b].at[k]);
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
    *gibbs = (struct gibbs){
        .system = system,
        .count = QUENCH_ISA_PICK(system->isa, quench_gibbs_count),
        .random = quench_random_open(key, "gibbs"),
        .beta = system->potential.depth / quench_number(settings, "system.temperature"),
        .displacement = quench_number(settings, "method.displacement"),
        .exchange_share = quench_number(settings, "method.exchanges"),
        .volume_share =
            fmin(0.05, quench_number(settings, "method.volume_moves") / (double)system->count)};
    int status = fill_box(gibbs, 0, error);
    if (status == QUENCH_OK)
        status = fill_box(gibbs, 1, error);
    if (status == QUENCH_OK)
        status = recount(gibbs, error);
    if (status == QUENCH_OK)
        *state = gibbs;
    else
        destroy(gibbs);
    return status;
}

static int show_box(const struct quench_gibbs_box *box, struct quench_frame *frame,
                    struct quench_error *error)
{
    QUENCH_TRY(quench_frame_resize(frame, box->count, error));
    for (int k = 0; k < 3; k++) {
        frame->box[k] = cbrt(box->volume);
        for (uint32_t i = 0; i < box->count; i++)
            frame->position[i][k] = box->at[k][i] * 0x1p-32 * frame->box[k];
    }
    return QUENCH_OK;
}

static int snapshot(void *state, struct quench_snapshot *snapshot, struct quench_error *error)
{
    const struct gibbs *gibbs = state;
    const struct quench_gibbs_box *boxes = gibbs->boxes;
    int denser = boxes[1].count / boxes[1].volume > boxes[0].count / boxes[0].volume;
    double sweeps = (double)gibbs->attempts / (double)gibbs->system->count;
    snapshot->instant = (struct quench_instant){sweeps, sweeps};
    snapshot->energy = 0 - (double)(boxes[0].bonds + boxes[1].bonds);
    snapshot->temperature = 1 / gibbs->beta;
    snapshot->moves = gibbs->attempts;
    snapshot->accepted = gibbs->accepted;
    snapshot->tallies[0] = (struct quench_tally){"exchanges", &gibbs->exchanged, 1};
    snapshot->tally_count = 1;
    QUENCH_TRY(show_box(&boxes[denser], &snapshot->frame, error));
    return show_box(&boxes[!denser], &snapshot->other, error);
}

static int transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    static const char *const names[2][5] = {{"x0", "y0", "z0", "count0", "volume0"},
                                            {"x1", "y1", "z1", "count1", "volume1"}};
    struct gibbs *gibbs = state;
    quench_archive_field(archive, "random", QUENCH_U64, gibbs->random.state, 4);
    quench_archive_field(archive, "attempts", QUENCH_U64, &gibbs->attempts, 1);
    quench_archive_field(archive, "accepted", QUENCH_U64, &gibbs->accepted, 1);
    quench_archive_field(archive, "exchanged", QUENCH_F64, &gibbs->exchanged, 1);
    for (int b = 0; b < 2; b++) {
        struct quench_gibbs_box *box = &gibbs->boxes[b];
        quench_archive_field(archive, names[b][3], QUENCH_U32, &box->count, 1);
        quench_archive_field(archive, names[b][4], QUENCH_F64, &box->volume, 1);
        if (box->count > gibbs->system->count)
            return quench_fail(error, "the saved boxes hold too many particles");
        for (int k = 0; k < 3; k++)
            quench_archive_field(archive, names[b][k], QUENCH_U32, box->at[k], box->count);
    }
    QUENCH_TRY(quench_archive_check(archive, error));
    return archive->loading ? recount(gibbs, error) : QUENCH_OK;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    const struct quench_potential *potential = &system->potential;
    if (potential->form != QUENCH_WELL || potential->depth == 0 || potential->size_ratio != 1)
        return quench_refuse(error, "method.type", "gibbs runs the square-well model only");
    if (!quench_is_choice(settings, "system.start", "random"))
        return quench_refuse(error, "system.start",
                             "gibbs starts from two random fluids; remove system.start");
    if (quench_settings_find(settings, "system.temperature")->knot_count > 0)
        return quench_refuse(error, "system.temperature",
                             "gibbs finds an equilibrium, so it takes no schedule; give a number");
    if (system->count > MOST_PARTICLES)
        return quench_refuse(
            error, "system.particles",
            "gibbs takes up to %d particles, since a move costs in proportion to them",
            MOST_PARTICLES);
    double volume = quench_volume(system->box);
    if (volume < 2 * least_volume(system) || volume > 1e6)
        return quench_refuse(error, "system.particles",
                             "each of the two boxes would be %.3g wide, and must be from twice the "
                             "range, %g, to 79; change the count or the density",
                             cbrt(volume / 2), 2 * potential->range);
    quench_default_number(settings, "method.displacement", fmin((potential->range - 1) / 2, 0.15));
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
    return end.sweeps * (double)system->count * (40 + 0.2 * (double)system->count);
}

QUENCH_METHOD(gibbs) = {
    .name = "gibbs",
    .help = "The Gibbs ensemble: two boxes exchange particles and volume until they hold the "
            "coexisting gas and liquid. The count and the density are those of both together.",
    .parameters = parameters,
    .traits = QUENCH_ATTEMPTS | QUENCH_TWO_BOXES,
    .resolve = resolve,
    .time_unit = time_unit,
    .locate = locate,
    .cost = cost,
    .create = create,
    .advance = advance,
    .snapshot = snapshot,
    .transfer = transfer,
    .destroy = destroy,
};
