/* Whitelam et al.'s Fig. 5, as CSV: clusters of the lattice gas are captured as they form, and
 * moves are tried on each but undone. A row has the chance per attempt that a group of one size
 * moves. For a single particle that chance is known exactly, which checks the count. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/frame_support.h"
#include "support/kernel.h"

#define JOB                                                                                        \
    "{model: {type: lattice-gas, side: %d}, system: {particles: %d, temperature: %g},"             \
    " method: {type: vmmc}}"

/* The gas has a density of 0.1. One that has made no such cluster in MOST_SWEEPS starts again. */
enum { SIDE = 64, GAS = 410, MOST_SWEEPS = 5000, LARGEST = 30, CLUSTERS = 100 };

static bool are_bonded(const struct quench_frame *frame, size_t i, size_t j)
{
    double steps = 0;
    for (int k = 0; k < 2; k++) {
        double apart = fabs(frame->position[i][k] - frame->position[j][k]);
        steps += fmin(apart, SIDE - apart);
    }
    return steps == 1;
}

/* Fills in the first cluster of the gas that has cluster->count particles, if there is one. */
static bool find_cluster(const struct quench_frame *gas, struct quench_frame *cluster)
{
    static const int STEPS[4][2] = {{1, 0}, {0, 1}, {SIDE - 1, 0}, {0, SIDE - 1}};
    bool is_unvisited[SIDE][SIDE] = {0};
    for (size_t i = 0; i < GAS; i++)
        is_unvisited[(int)gas->position[i][0]][(int)gas->position[i][1]] = true;
    for (size_t i = 0; i < GAS; i++) {
        int sites[GAS][2];
        sites[0][0] = (int)gas->position[i][0];
        sites[0][1] = (int)gas->position[i][1];
        size_t size = is_unvisited[sites[0][0]][sites[0][1]];
        is_unvisited[sites[0][0]][sites[0][1]] = false;
        for (size_t member = 0; member < size; member++)
            for (int way = 0; way < 4; way++) {
                int x = (sites[member][0] + STEPS[way][0]) % SIDE;
                int y = (sites[member][1] + STEPS[way][1]) % SIDE;
                if (!is_unvisited[x][y])
                    continue;
                is_unvisited[x][y] = false;
                sites[size][0] = x;
                sites[size++][1] = y;
            }
        if (size != cluster->count)
            continue;
        for (size_t member = 0; member < size; member++)
            for (int k = 0; k < 2; k++)
                cluster->position[member][k] = sites[member][k];
        return true;
    }
    return false;
}

/* Every start takes the next number from `replica`, and so has random numbers of its own. */
static void capture(struct kernel *gas, unsigned *replica, struct quench_frame *cluster)
{
    for (int sweep = 0;; sweep++) {
        if (sweep % MOST_SWEEPS == 0)
            kernel_start(gas, (*replica)++, NULL);
        kernel_run(gas, GAS);
        if (find_cluster(&gas->now.frame, cluster))
            return;
    }
}

/* A particle with z neighbours moves alone if it steps to an empty site and no bond links. */
static double exact_single_chance(const struct quench_frame *cluster, double temperature)
{
    double sum = 0;
    for (size_t i = 0; i < cluster->count; i++) {
        int z = 0;
        for (size_t j = 0; j < cluster->count; j++)
            z += are_bonded(cluster, i, j);
        sum += (4 - z) / 4.0 * exp(-z / temperature);
    }
    return sum / (double)cluster->count;
}

/* Adds this cluster's chance of moving a group of each size. */
static void try_moves(struct kernel *alone, unsigned *replica, const struct quench_frame *cluster,
                      int attempts, struct average chances[LARGEST + 1])
{
    double moves[LARGEST + 1] = {0};
    kernel_start(alone, (*replica)++, cluster);
    for (int attempt = 0; attempt < attempts; attempt++) {
        kernel_run(alone, 1);
        if (!alone->now.accepted)
            continue;
        int size = 0;
        for (size_t i = 0; i < cluster->count; i++)
            size += alone->now.displacement[i][0] != 0 || alone->now.displacement[i][1] != 0;
        moves[size]++;
        kernel_start(alone, (*replica)++, cluster);
    }
    for (size_t size = 1; size <= cluster->count; size++)
        average_add(&chances[size], moves[size] / attempts);
}

static void measure(double temperature, int size, int attempts)
{
    struct kernel *gas = kernel_open(JOB, SIDE, GAS, temperature);
    struct kernel *alone = kernel_open(JOB, SIDE, size, temperature);
    struct quench_frame cluster = blank_frame((size_t)size, SIDE, SIDE, 1);
    cluster.is_two_dimensional = true;
    struct average chances[LARGEST + 1] = {0}, exact = {0};
    unsigned replica = 0;
    for (int done = 0; done < CLUSTERS; done++) {
        capture(gas, &replica, &cluster);
        try_moves(alone, &replica, &cluster, attempts, chances);
        average_add(&exact, exact_single_chance(&cluster, temperature));
    }
    for (int group = 1; group <= size; group++)
        printf("%g,%d,%d,%.4g,%.2g,%.4g\n", temperature, size, group, average_mean(&chances[group]),
               average_error(&chances[group]), group == 1 ? average_mean(&exact) : NAN);
    fflush(stdout);
    quench_frame_free(&cluster);
    kernel_close(alone);
    kernel_close(gas);
}

int main(void)
{
    /* Single particles seldom leave a cold cluster, so it needs more attempts. */
    static const struct {
        double temperature;
        int attempts;
    } STATES[] = {{0.5, 10000}, {0.2, 30000}, {0.1, 300000}};
    puts("temperature,cluster_size,group_size,chance,chance_error,exact_chance");
    for (size_t k = 0; k < sizeof STATES / sizeof *STATES; k++) {
        measure(STATES[k].temperature, 10, STATES[k].attempts);
        measure(STATES[k].temperature, LARGEST, STATES[k].attempts);
    }
    return 0;
}
