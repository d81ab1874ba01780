#include "support/literal_lattice.h"

#include <math.h>
#include <stdlib.h>

#include "support/frame_support.h"

/* Way w is opposite to w ^ 2. */
enum { WAYS = 4, NOBODY = -1 };

struct failed_link {
    int outsider;
    unsigned toward;
    bool is_frustrated;
};

struct literal_lattice {
    enum lattice_scheme scheme;
    struct quench_random random;
    double holds;         /* 1 - exp(-1 / T) */
    double *most_uniform; /* by size: the size limit, 1 / n, times the damping */
    int side, count;
    int *site, *tenant, (*beside)[WAYS];
    /* Of the present attempt: */
    unsigned way;
    double uniform, balance;
    int size, failure_count;
    int *members;
    bool *is_member;
    struct failed_link *failures;
};

static void *zeroed(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

struct literal_lattice *literal_lattice_open(const struct quench_frame *frame, double temperature,
                                             double exponent, enum lattice_scheme scheme,
                                             unsigned seed)
{
    size_t side = (size_t)frame->box[0], count = frame->count;
    struct literal_lattice *lattice = zeroed(1, sizeof *lattice);
    *lattice = (struct literal_lattice){
        .scheme = scheme,
        .random = seeded_stream((int)seed),
        .holds = -expm1(-1 / temperature),
        .most_uniform = zeroed(count + 2, sizeof(double)),
        .side = (int)side,
        .count = (int)count,
        .site = zeroed(count, sizeof(int)),
        .tenant = zeroed(side * side, sizeof(int)),
        .beside = zeroed(side * side, sizeof(int[WAYS])),
        .members = zeroed(count, sizeof(int)),
        .is_member = zeroed(count, sizeof(bool)),
        .failures = zeroed(WAYS * count, sizeof(struct failed_link)),
    };
    for (size_t size = 1; size < count + 2; size++)
        lattice->most_uniform[size] = pow((double)size, -1 - exponent);
    const size_t steps[WAYS][2] = {{1, 0}, {0, 1}, {side - 1, 0}, {0, side - 1}};
    for (size_t site = 0; site < side * side; site++) {
        lattice->tenant[site] = NOBODY;
        for (unsigned way = 0; way < WAYS; way++)
            lattice->beside[site][way] =
                (int)((site + steps[way][0]) % side + (site / side + steps[way][1]) % side * side);
    }
    for (int i = 0; i < lattice->count; i++) {
        lattice->site[i] = (int)(frame->position[i][0] + frame->position[i][1] * (double)side);
        lattice->tenant[lattice->site[i]] = i;
    }
    return lattice;
}

/* Eq. 2. A step lands on the neighbour ahead, and parts from the others. */
static double link_chance(const struct literal_lattice *lattice, unsigned toward, unsigned way)
{
    return toward == way ? 1 : lattice->holds;
}

/* Depth first. False if the group outgrows its uniform number. */
static bool join(struct literal_lattice *lattice, int particle)
{
    lattice->members[lattice->size++] = particle;
    lattice->is_member[particle] = true;
    if (lattice->uniform > lattice->most_uniform[lattice->size])
        return false;
    unsigned first = (unsigned)quench_random_below(&lattice->random, WAYS);
    for (unsigned turn = 0; turn < WAYS; turn++) {
        unsigned toward = (first + turn) % WAYS;
        int other = lattice->tenant[lattice->beside[lattice->site[particle]][toward]];
        if (other == NOBODY || lattice->is_member[other])
            continue;
        double forward = link_chance(lattice, toward, lattice->way);
        double reverse = link_chance(lattice, toward, lattice->way ^ 2);
        bool links = quench_random_uniform(&lattice->random) < forward, is_frustrated = false;
        if (links && lattice->scheme == SCHEME_APPENDIX)
            is_frustrated = quench_random_uniform(&lattice->random) * forward > reverse;
        else if (links)
            lattice->balance *= reverse / forward;
        if (!links || is_frustrated)
            lattice->failures[lattice->failure_count++] =
                (struct failed_link){other, toward, is_frustrated};
        else if (!join(lattice, other))
            return false;
    }
    return true;
}

static bool is_accepted(struct literal_lattice *lattice)
{
    for (int f = 0; f < lattice->failure_count; f++) {
        const struct failed_link *link = &lattice->failures[f];
        bool is_inside = lattice->is_member[link->outsider];
        if (link->is_frustrated && !is_inside)
            return false;
        /* 0 for a neighbour behind, whom the reverse step is sure to link. */
        if (is_inside && lattice->scheme == SCHEME_MAIN_TEXT)
            lattice->balance *= (1 - link_chance(lattice, link->toward, lattice->way ^ 2)) /
                                (1 - link_chance(lattice, link->toward, lattice->way));
    }
    return lattice->balance >= 1 || quench_random_uniform(&lattice->random) < lattice->balance;
}

/* True if two or more particles moved. */
static bool attempt(struct literal_lattice *lattice)
{
    int seed = (int)quench_random_below(&lattice->random, (size_t)lattice->count);
    lattice->way = (unsigned)quench_random_below(&lattice->random, WAYS);
    lattice->uniform = quench_random_uniform(&lattice->random);
    /* The one short cut: the neighbour ahead must join, and the size limit allows no pair. */
    int ahead = lattice->tenant[lattice->beside[lattice->site[seed]][lattice->way]];
    if ((ahead != NOBODY) & (lattice->uniform > lattice->most_uniform[2]))
        return false;
    lattice->balance = 1;
    lattice->size = lattice->failure_count = 0;
    int moved = join(lattice, seed) && is_accepted(lattice) ? lattice->size : 0;
    for (int m = 0; m < lattice->size; m++)
        lattice->is_member[lattice->members[m]] = false;
    for (int m = 0; m < moved; m++)
        lattice->tenant[lattice->site[lattice->members[m]]] = NOBODY;
    for (int m = 0; m < moved; m++) {
        int *site = &lattice->site[lattice->members[m]];
        *site = lattice->beside[*site][lattice->way];
        lattice->tenant[*site] = lattice->members[m];
    }
    return moved > 1;
}

uint64_t literal_lattice_run(struct literal_lattice *lattice, uint64_t attempts,
                             struct quench_frame *frame)
{
    uint64_t collective = 0;
    for (uint64_t done = 0; done < attempts; done++)
        collective += attempt(lattice);
    for (int i = 0; i < lattice->count; i++) {
        div_t site = div(lattice->site[i], lattice->side);
        frame->position[i][0] = site.rem;
        frame->position[i][1] = site.quot;
    }
    return collective;
}

void literal_lattice_close(struct literal_lattice *lattice)
{
    free(lattice->most_uniform);
    free(lattice->site);
    free(lattice->tenant);
    free(lattice->beside);
    free(lattice->members);
    free(lattice->is_member);
    free(lattice->failures);
    free(lattice);
}
