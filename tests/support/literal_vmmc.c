#include "support/literal_vmmc.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "particles/box.h"

enum { OUTSIDE, FRUSTRATED, INSIDE };

struct literal {
    struct quench_rules rules;
    const struct quench_potential *potential;
    double box[3], range; /* the longest of any pair */
    double *diameter;
    uint8_t *species;
    int count, cells[3];
    double (*position)[3];
    int *head, *next; /* linked cells */
    int *near;        /* the result of the latest search */
    int *member, size, *frustrated, frustrated_count;
    char *state;
    double (*offset)[3]; /* of each member from the seed, not wrapped */
    struct literal_counts counts;
};

struct trial {
    int seed;
    bool is_rotation;
    double axis[3], shift[3], angle, uniform;
    uint32_t salt, spare;
};

static int cell_along(const struct literal *literal, const double at[3], int k)
{
    int cell = (int)(at[k] / literal->box[k] * literal->cells[k]);
    return cell < literal->cells[k] ? cell : literal->cells[k] - 1;
}

static int *cell_head(const struct literal *literal, const double at[3])
{
    int cell = 0;
    for (int k = 0; k < 3; k++)
        cell = cell * literal->cells[k] + cell_along(literal, at, k);
    return &literal->head[cell];
}

static void enter(struct literal *literal, int i)
{
    int *head = cell_head(literal, literal->position[i]);
    literal->next[i] = *head;
    *head = i;
}

static void relocate(struct literal *literal, int i, const double to[3])
{
    int *link = cell_head(literal, literal->position[i]);
    while (*link != i)
        link = &literal->next[*link];
    *link = literal->next[i];
    memcpy(literal->position[i], to, sizeof *literal->position);
    enter(literal, i);
}

static void note_tie(struct literal *literal, double margin)
{
    if (fabs(margin) < literal->counts.closest_tie)
        literal->counts.closest_tie = fabs(margin);
}

static double pair_energy(struct literal *literal, int i, int j, const double vector[3])
{
    const struct quench_potential *pair =
        quench_pair_potential(literal->potential, literal->species[i], literal->species[j]);
    double squared = vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2];
    double mean = (literal->diameter[i] + literal->diameter[j]) / 2;
    double core = pair->core * mean, range = pair->range * mean;
    if (squared > 1.1 * literal->range * literal->range)
        return 0;
    note_tie(literal, (squared / (core * core) - 1) / 2);
    if (squared < core * core)
        return INFINITY;
    if (pair->depth == 0)
        return 0;
    note_tie(literal, (squared / (range * range) - 1) / 2);
    return squared <= range * range ? -pair->depth : 0;
}

/* Lists in ascending order the particles other than `self` that interact with a point. */
static int search(struct literal *literal, const double at[3], int self)
{
    int found = 0, span[3], own[3];
    for (int k = 0; k < 3; k++) {
        span[k] = literal->cells[k] < 3 ? literal->cells[k] : 3;
        own[k] = cell_along(literal, at, k) + literal->cells[k] - 1;
    }
    for (int x = 0; x < span[0]; x++)
        for (int y = 0; y < span[1]; y++)
            for (int z = 0; z < span[2]; z++) {
                const int *n = literal->cells;
                int cell =
                    ((own[0] + x) % n[0] * n[1] + (own[1] + y) % n[1]) * n[2] + (own[2] + z) % n[2];
                for (int j = literal->head[cell]; j >= 0; j = literal->next[j]) {
                    double vector[3];
                    quench_separation(literal->box, at, literal->position[j], vector);
                    if (j == self || pair_energy(literal, self, j, vector) == 0)
                        continue;
                    int slot = found++;
                    for (; slot > 0 && literal->near[slot - 1] > j; slot--)
                        literal->near[slot] = literal->near[slot - 1];
                    literal->near[slot] = j;
                }
            }
    return found;
}

static void cross(const double a[3], const double b[3], double product[3])
{
    for (int k = 0; k < 3; k++)
        product[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

/* The displacement of a point at `offset` from the seed; `sense` is -1 for the reverse move. */
static void displace(const struct trial *trial, const double offset[3], int sense, double by[3])
{
    if (!trial->is_rotation) {
        for (int k = 0; k < 3; k++)
            by[k] = sense * trial->shift[k];
        return;
    }
    double once[3], twice[3];
    cross(trial->axis, offset, once);
    cross(trial->axis, once, twice);
    for (int k = 0; k < 3; k++)
        by[k] = sin(sense * trial->angle) * once[k] + (1 - cos(trial->angle)) * twice[k];
}

static void destination(const struct literal *literal, const struct trial *trial, int m,
                        double to[3])
{
    displace(trial, literal->offset[m], 1, to);
    for (int k = 0; k < 3; k++)
        to[k] = quench_wrap(literal->position[literal->member[m]][k] + to[k], literal->box[k]);
}

/* Eqs. 8 and 9, for a bonded pair. */
static double link_probability(struct literal *literal, const struct trial *trial, int m, int j,
                               const double bond[3], int sense)
{
    const int i = literal->member[m];
    double after[3];
    displace(trial, literal->offset[m], sense, after);
    for (int k = 0; k < 3; k++)
        after[k] = bond[k] - after[k];
    double rise = pair_energy(literal, i, j, after) - pair_energy(literal, i, j, bond);
    return fmax(0, 1 - exp(-rise / literal->rules.temperature));
}

static void join(struct literal *literal, int j, const double from[3], const double bond[3])
{
    literal->state[j] = INSIDE;
    for (int k = 0; k < 3; k++)
        literal->offset[literal->size][k] = from[k] + bond[k];
    literal->member[literal->size++] = j;
}

static void test_links(struct literal *literal, const struct trial *trial, int m)
{
    int i = literal->member[m], found = search(literal, literal->position[i], i);
    for (int n = 0; n < found; n++) {
        int j = literal->near[n];
        if (literal->state[j] == INSIDE)
            continue;
        double bond[3];
        quench_separation(literal->box, literal->position[i], literal->position[j], bond);
        uint32_t draw;
        quench_link_draw(draw, trial->salt, (uint32_t)i, (uint32_t)j);
        double w = (draw + 0.5) * 0x1p-32;
        if (w >= link_probability(literal, trial, m, j, bond, 1))
            continue;
        if (w < link_probability(literal, trial, m, j, bond, -1)) {
            join(literal, j, literal->offset[m], bond);
        } else if (literal->state[j] == OUTSIDE) {
            literal->state[j] = FRUSTRATED;
            literal->frustrated[literal->frustrated_count++] = j;
        }
    }
}

/* The drag factor D, from eq. 11 for Stokes' law. */
static double drag(const struct literal *literal, const struct trial *trial)
{
    double n = literal->size, centre[3] = {0, 0, 0}, spread = 0;
    for (int m = 0; m < literal->size && !trial->is_rotation; m++)
        for (int k = 0; k < 3; k++)
            centre[k] += literal->offset[m][k] / n;
    for (int m = 0; m < literal->size; m++) {
        double arm[3], across[3];
        for (int k = 0; k < 3; k++)
            arm[k] = literal->offset[m][k] - centre[k];
        cross(arm, trial->axis, across);
        spread += across[0] * across[0] + across[1] * across[1] + across[2] * across[2];
    }
    const double sphere_inertia = 0.4 * 0.25;
    switch (literal->rules.damping) {
    case QUENCH_STOKES:
        return pow(0.5 / sqrt(0.25 + 2.5 * spread / n), trial->is_rotation ? 3 : 1);
    case QUENCH_FREE_DRAINING:
        return trial->is_rotation ? sphere_inertia / (n * sphere_inertia + spread) : 1 / n;
    case QUENCH_POWER_LAW:
        return pow(n, -literal->rules.damping_exponent);
    default:
        return 1;
    }
}

static bool may_move(struct literal *literal, const struct trial *trial)
{
    double chances = trial->is_rotation ? 2 : 1;
    for (int m = trial->is_rotation; m < literal->size; m++) {
        test_links(literal, trial, m);
        if (literal->size > chances / trial->uniform ||
            literal->size > (int)literal->rules.max_cluster)
            return false;
    }
    for (int f = 0; f < literal->frustrated_count; f++)
        if (literal->state[literal->frustrated[f]] == FRUSTRATED)
            return false;
    double odds = chances / literal->size * drag(literal, trial) / trial->uniform;
    note_tie(literal, odds - 1);
    if (odds < 1)
        return false;
    double reach = (quench_shortest_side(literal->box) - literal->range) / 2;
    for (int m = 0; m < literal->size; m++) {
        const double *offset = literal->offset[m];
        if (trial->is_rotation && hypot(hypot(offset[0], offset[1]), offset[2]) > reach)
            return false;
        double to[3], vector[3];
        destination(literal, trial, m, to);
        for (int n = 0, found = search(literal, to, literal->member[m]); n < found; n++) {
            int j = literal->near[n];
            quench_separation(literal->box, to, literal->position[j], vector);
            if (literal->state[j] != INSIDE &&
                isinf(pair_energy(literal, literal->member[m], j, vector)))
                return false;
        }
    }
    return true;
}

static void count_group(struct literal *literal, const struct trial *trial)
{
    bool crosses = false, wraps = false;
    for (int m = 0; m < literal->size; m++)
        for (int k = 0; k < 3; k++) {
            double at = literal->position[trial->seed][k] + literal->offset[m][k];
            crosses |= at < 0 || at >= literal->box[k];
        }
    /* Only a group that reaches round the box can wrap. */
    bool is_long = literal->size * literal->range >= quench_shortest_side(literal->box);
    for (int a = 0; is_long && !wraps && a < literal->size; a++)
        for (int b = 0; b < a; b++) {
            double bond[3];
            if (quench_separation(literal->box, literal->position[literal->member[a]],
                                  literal->position[literal->member[b]],
                                  bond) <= literal->range * literal->range)
                for (int k = 0; k < 3; k++)
                    wraps |= fabs(literal->offset[a][k] + bond[k] - literal->offset[b][k]) > 1;
        }
    literal->counts.accepted++;
    literal->counts.collective += literal->size > 1;
    literal->counts.rotations += trial->is_rotation;
    literal->counts.crossing += crosses;
    literal->counts.wrapping += wraps;
}

static void virtual_move(struct literal *literal, const struct trial *trial)
{
    static const double origin[3];
    const double *seed = literal->position[trial->seed];
    literal->size = literal->frustrated_count = 0;
    join(literal, trial->seed, origin, origin);
    int partners = trial->is_rotation ? search(literal, seed, trial->seed) : 0;
    if (partners > 0) {
        int partner = literal->near[(int)(trial->spare * 0x1p-32 * partners)];
        double bond[3];
        quench_separation(literal->box, seed, literal->position[partner], bond);
        join(literal, partner, origin, bond);
    }
    if ((!trial->is_rotation || partners > 0) && may_move(literal, trial)) {
        count_group(literal, trial);
        for (int m = 0; m < literal->size; m++) {
            double to[3];
            destination(literal, trial, m, to);
            relocate(literal, literal->member[m], to);
        }
    }
    for (int m = 0; m < literal->size; m++)
        literal->state[literal->member[m]] = OUTSIDE;
    for (int f = 0; f < literal->frustrated_count; f++)
        literal->state[literal->frustrated[f]] = OUTSIDE;
}

static double energy_at(struct literal *literal, const double at[3], int self)
{
    double energy = 0, vector[3];
    for (int n = 0, found = search(literal, at, self); n < found; n++) {
        quench_separation(literal->box, at, literal->position[literal->near[n]], vector);
        energy += pair_energy(literal, self, literal->near[n], vector);
    }
    return energy;
}

static void single_move(struct literal *literal, const struct trial *trial)
{
    const double *from = literal->position[trial->seed];
    double to[3];
    for (int k = 0; k < 3; k++)
        to[k] = quench_wrap(from[k] + trial->shift[k], literal->box[k]);
    double rise = energy_at(literal, to, trial->seed) - energy_at(literal, from, trial->seed);
    if (trial->uniform > exp(-rise / literal->rules.temperature))
        return;
    relocate(literal, trial->seed, to);
    literal->counts.accepted++;
}

static struct trial trial_from(const struct quench_batch *batch, unsigned at)
{
    struct trial trial = {
        .seed = (int)batch->seed[at],
        .is_rotation = batch->rotations >> at & 1,
        .uniform = batch->uniform[at],
        .salt = batch->salt[at],
        .spare = batch->spare[at],
    };
    double squared = 0;
    for (int k = 0; k < 3; k++)
        squared += (double)batch->axis[k][at] * batch->axis[k][at];
    for (int k = 0; k < 3; k++) {
        trial.axis[k] = batch->axis[k][at] / sqrt(squared);
        trial.shift[k] = batch->shift[k][at];
    }
    if (trial.is_rotation)
        trial.angle = 2 * atan2(batch->sine[at] * sqrt(squared), batch->cosine[at]);
    return trial;
}

struct literal_counts literal_run(struct literal *literal, struct quench_key key, uint64_t from,
                                  uint64_t to)
{
    struct quench_batch batch;
    key = quench_key_mix_text(key, "moves");
    literal->counts = (struct literal_counts){.closest_tie = INFINITY};
    for (uint64_t attempt = from; attempt < to; attempt++) {
        if (attempt == from || attempt % QUENCH_BATCH == 0)
            quench_batch_draw_portable(&batch, &literal->rules, key, (uint32_t)literal->count,
                                       attempt / QUENCH_BATCH);
        struct trial trial = trial_from(&batch, attempt % QUENCH_BATCH);
        if (literal->rules.recruits)
            virtual_move(literal, &trial);
        else
            single_move(literal, &trial);
    }
    return literal->counts;
}

void literal_reset(struct literal *literal, const struct quench_frame *frame)
{
    const int *n = literal->cells;
    memset(literal->head, 0xFF, (size_t)n[0] * n[1] * n[2] * sizeof *literal->head);
    memcpy(literal->position, frame->position, frame->count * sizeof *frame->position);
    for (int i = 0; i < literal->count; i++)
        enter(literal, i);
}

static void *zeroed(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

struct literal *literal_create(const struct quench_frame *frame, const struct quench_system *system,
                               const struct quench_rules *rules)
{
    struct literal *literal = zeroed(1, sizeof *literal);
    size_t count = frame->count, cells = 1;
    const double range = quench_reach(system);
    *literal = (struct literal){
        .rules = *rules, .potential = &system->potential, .range = range, .count = (int)count};
    for (int k = 0; k < 3; k++) {
        literal->box[k] = frame->box[k];
        literal->cells[k] = (int)fmin(frame->box[k] / range, 2 * cbrt((double)count));
        cells *= (size_t)literal->cells[k];
    }
    literal->head = zeroed(cells, sizeof(int));
    literal->next = zeroed(count, sizeof(int));
    literal->near = zeroed(count, sizeof(int));
    literal->member = zeroed(count, sizeof(int));
    literal->frustrated = zeroed(count, sizeof(int));
    literal->state = zeroed(count, 1);
    literal->position = zeroed(count, sizeof *literal->position);
    literal->offset = zeroed(count, sizeof *literal->offset);
    literal->diameter =
        memcpy(zeroed(count, sizeof(double)), frame->diameter, count * sizeof(double));
    literal->species = memcpy(zeroed(count, 1), frame->species, count);
    literal_reset(literal, frame);
    return literal;
}

const double *literal_position(const struct literal *literal, size_t particle)
{
    return literal->position[particle];
}

void literal_destroy(struct literal *literal)
{
    free(literal->head);
    free(literal->next);
    free(literal->near);
    free(literal->member);
    free(literal->frustrated);
    free(literal->state);
    free(literal->position);
    free(literal->offset);
    free(literal->diameter);
    free(literal->species);
    free(literal);
}
