#include "support/patch_balance.h"

#include <math.h>
#include <string.h>

#include "particles/box.h"
#include "support/frame_support.h"
#include "support/literal_patches.h"

enum { BLOCKS = 30, STRIDE = 200 };

struct average sample_patchy_energy(struct kernel *kernel, int looks, double *collective)
{
    struct average energy = {0};
    kernel_run(kernel, 20000);
    for (int block = 0; block < BLOCKS; block++) {
        double sum = 0;
        for (int look = 0; look < looks; look++) {
            kernel_run(kernel, STRIDE);
            sum += kernel->now.energy / looks;
        }
        average_add(&energy, sum);
    }
    *collective = (double)kernel->now.collective / (double)kernel->now.moves;
    kernel_close(kernel);
    return energy;
}

enum { FEW = 4 };
static const double ANYWHERE = 0.3;

/* Where a pair attracts: the volume of the well, times the share of the orientations. */
static double bonding_volume(const struct literal_patches *model, size_t a, size_t b, int d)
{
    double share = 0;
    for (const struct literal_patch *p = model->patch[a]; p < model->patch[a] + model->count[a];
         p++)
        for (const struct literal_patch *q = model->patch[b]; q < model->patch[b] + model->count[b];
             q++)
            if (model->binding[p->colour][q->colour] > 0)
                share += d == 2 ? p->theta * q->theta / (M_PI * M_PI)
                                : (1 - cos(p->theta)) * (1 - cos(q->theta)) / 4;
    return share * (d == 2 ? M_PI : 4 * M_PI / 3) * (pow(1 + model->lambda[a][b], d) - 1);
}

/* Puts particle i anywhere, or anywhere that bonds it to a random earlier one. */
static void place(const struct literal_patches *model, struct quench_frame *frame, size_t i,
                  struct quench_random *random)
{
    const int d = frame->is_two_dimensional ? 2 : 3;
    const bool is_anywhere = i == 0 || quench_random_uniform(random) < ANYWHERE;
    const size_t host = is_anywhere ? 0 : quench_random_below(random, i);
    const double shell = pow(1 + model->lambda[0][0], d) - 1;
    const double radius = pow(1 + shell * quench_random_uniform(random), 1.0 / d);
    do {
        double direction[3];
        quench_random_direction(random, direction);
        double length = d == 2 ? hypot(direction[0], direction[1]) : 1;
        for (int k = 0; k < d; k++)
            frame->position[i][k] = is_anywhere
                                        ? frame->box[k] * quench_random_uniform(random)
                                        : frame->position[host][k] + radius * direction[k] / length;
        turn_at_random(frame, i, random);
    } while (!is_anywhere && !(literal_patch_energy(model, frame, i, host, NULL) < 0));
}

/* The density of such placements, summed over the orders in which they could have been made.
 * `bonded` holds 1 / bonding_volume for the pairs that attract. */
static double density_of(double bonded[FEW][FEW], double volume)
{
    double of_set[1 << FEW] = {0};
    for (unsigned set = 1; set < 1 << FEW; set++)
        for (int last = 0; last < FEW; last++) {
            const unsigned earlier = set & ~(1U << last);
            double step = ANYWHERE / volume;
            for (int j = 0; j < FEW; j++)
                if (earlier >> j & 1)
                    step += (1 - ANYWHERE) * bonded[last][j] / __builtin_popcount(earlier);
            if (earlier != set)
                of_set[set] += earlier ? of_set[earlier] * step : 1;
        }
    return of_set[(1 << FEW) - 1];
}

/* Returns the energy of a fresh configuration, and its density. */
static double draw(const struct literal_patches *model, struct quench_frame *frame,
                   struct quench_random *random, double *density)
{
    for (size_t i = 1; i < FEW; i++) {
        const size_t j = quench_random_below(random, i + 1);
        const uint8_t held = frame->species[j];
        frame->species[j] = frame->species[i];
        frame->species[i] = held;
    }
    double energy = 0, bonded[FEW][FEW] = {{0}};
    for (size_t i = 0; i < FEW && energy < INFINITY; i++) {
        place(model, frame, i, random);
        for (size_t j = 0; j < i; j++) {
            double own = literal_patch_energy(model, frame, i, j, NULL);
            energy += own;
            if (own < 0)
                bonded[i][j] = bonded[j][i] =
                    1 / bonding_volume(model, frame->species[i], frame->species[j],
                                       frame->is_two_dimensional ? 2 : 3);
        }
    }
    *density = density_of(bonded, quench_volume(frame->box));
    return energy;
}

/* The mean energy by importance sampling, with no Markov chain. */
static struct average integrate(const struct literal_patches *model, const struct kernel *kernel,
                                double temperature, int points)
{
    struct quench_random random = seeded_stream(3);
    struct quench_frame frame = {0};
    struct average mean = {0};
    must(quench_frame_copy(&frame, &kernel->first, &error));
    for (int block = 0; block < BLOCKS; block++) {
        double total = 0, sum = 0;
        for (int point = 0; point < points; point++) {
            double density, energy = draw(model, &frame, &random, &density);
            double weight = exp(-energy / temperature) / density;
            total += weight;
            sum += weight > 0 ? weight * energy : 0;
        }
        average_add(&mean, sum / total);
    }
    quench_frame_free(&frame);
    return mean;
}

/* Two species of two particles, with bonds of three strengths and a repulsion. Most of the time
 * they are in groups of two to four, and the box has room for those to turn. */
void patches_must_match_integral(int dimensions, double temperature, const char *const *methods,
                                 int effort, int points)
{
    static const struct literal_patches model = {
        .species = 2,
        .count = {2, 3},
        .patch = {{{{1, 0, 0}, 0.9, 0}, {{-1, 0.5, 0}, 0.9, 1}},
                  {{{1, 0, 0}, 0.8, 1}, {{-1, 2, 0}, 0.8, 0}, {{-1, -2, 0}, 0.8, 2}}},
        .binding = {{0, 1, 0.8}, {1, -0.5, 0}, {0.8, 0, 0.9}},
        .lambda = {{0.3, 0.3}, {0.3, 0.3}},
        .epsilon = {{1, 1}, {1, 1}}};
    char text[4096];
    literal_patches_write(&model, text, sizeof text);
    struct average exact = {0};
    for (const char *const *method = methods; *method; method++) {
        struct kernel *kernel = kernel_open(
            "{model: {%s}, method: {%s, step: 0.8}, system: {particles: 4, "
            "dimensions: %d, density: %g, temperature: %g}}",
            text, *method, dimensions, 4 / pow(dimensions == 2 ? 6.5 : 5, dimensions), temperature);
        if (method == methods)
            exact = integrate(&model, kernel, temperature, points);
        double collective;
        const struct average energy = sample_patchy_energy(kernel, 300 * effort, &collective);
        const double error = hypot(average_error(&energy), average_error(&exact));
        print_message("%dD, %s: %.3f against %.3f +- %.3f; %.3f collective\n", dimensions, *method,
                      average_mean(&energy), average_mean(&exact), error, collective);
        must_be_near(average_mean(&energy), average_mean(&exact), 4.5 * error);
        assert_true(error < 0.1 / sqrt(effort) && average_mean(&exact) < -1.5);
        assert_true(strstr(*method, "spmc") || collective > 0.02);
    }
}
