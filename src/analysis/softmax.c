/* The loss is convex and the weights are few, so Newton's method finds its one minimum. */
#include "analysis/softmax.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_linalg.h>

#include "core/error.h"
#include "core/memory.h"

enum {
    CLASSES = QUENCH_PHASE_COUNT,
    INPUTS = 1 + QUENCH_LAVES_FEATURES,
    WEIGHTS = CLASSES * INPUTS,
    MOST_STEPS = 100,
};

struct fit {
    const struct quench_example *examples;
    size_t count;
    double penalty;
    double mean[INPUTS], scale[INPUTS]; /* input 0 is the constant 1 */
    double weights[WEIGHTS], gradient[WEIGHTS];
    double hessian[WEIGHTS][WEIGHTS]; /* its lower triangle */
};

static void standardise(struct fit *fit)
{
    for (int f = 1; f < INPUTS; f++) {
        double sum = 0, squares = 0;
        for (size_t e = 0; e < fit->count; e++) {
            double value = fit->examples[e].features[f - 1];
            sum += value;
            squares += value * value;
        }
        fit->mean[f] = sum / (double)fit->count;
        double variance = squares / (double)fit->count - fit->mean[f] * fit->mean[f];
        fit->scale[f] = variance > 1e-12 ? 1 / sqrt(variance) : 0;
    }
}

/* Gives the example's inputs and probabilities, and returns its cross-entropy. */
static double predict(const struct fit *fit, const double *weights,
                      const struct quench_example *example, double input[INPUTS],
                      double chance[CLASSES])
{
    double score[CLASSES] = {0}, highest = -INFINITY, total = 0;
    input[0] = 1;
    for (int f = 1; f < INPUTS; f++)
        input[f] = (example->features[f - 1] - fit->mean[f]) * fit->scale[f];
    for (int c = 0; c < CLASSES; c++) {
        for (int f = 0; f < INPUTS; f++)
            score[c] += weights[c * INPUTS + f] * input[f];
        highest = fmax(highest, score[c]);
    }
    for (int c = 0; c < CLASSES; c++)
        total += chance[c] = exp(score[c] - highest);
    for (int c = 0; c < CLASSES; c++)
        chance[c] /= total;
    return highest + log(total) - score[example->phase];
}

static double loss_at(const struct fit *fit, const double *weights)
{
    double loss = 0, input[INPUTS], chance[CLASSES];
    for (size_t e = 0; e < fit->count; e++)
        loss += predict(fit, weights, &fit->examples[e], input, chance) / (double)fit->count;
    for (int w = 0; w < WEIGHTS; w++)
        loss += 0.5 * fit->penalty * weights[w] * weights[w];
    return loss;
}

/* Most examples are soon beyond doubt, and then add nothing to the curvature. */
static void add_curvature(struct fit *fit, const double input[INPUTS], const double chance[CLASSES])
{
    for (int a = 0; a < CLASSES; a++)
        for (int b = 0; b <= a; b++) {
            double factor = chance[a] * ((a == b) - chance[b]);
            if (fabs(factor) < 1e-3 * fit->penalty / INPUTS)
                continue;
            factor /= (double)fit->count;
            for (int f = 0; f < INPUTS; f++)
                for (int g = 0; g < (a == b ? f + 1 : INPUTS); g++)
                    fit->hessian[a * INPUTS + f][b * INPUTS + g] += factor * input[f] * input[g];
        }
}

static void differentiate(struct fit *fit)
{
    memset(fit->hessian, 0, sizeof fit->hessian);
    for (int w = 0; w < WEIGHTS; w++) {
        fit->gradient[w] = fit->penalty * fit->weights[w];
        fit->hessian[w][w] = fit->penalty;
    }
    for (size_t e = 0; e < fit->count; e++) {
        const struct quench_example *example = &fit->examples[e];
        double input[INPUTS], chance[CLASSES];
        predict(fit, fit->weights, example, input, chance);
        for (int c = 0; c < CLASSES; c++) {
            double miss = (chance[c] - (c == example->phase)) / (double)fit->count;
            for (int f = 0; f < INPUTS; f++)
                fit->gradient[c * INPUTS + f] += miss * input[f];
        }
        add_curvature(fit, input, chance);
    }
}

/* One step, halved until the loss falls. Returns by how much it fell. */
static double descend(struct fit *fit)
{
    differentiate(fit);
    gsl_matrix_view hessian = gsl_matrix_view_array(&fit->hessian[0][0], WEIGHTS, WEIGHTS);
    gsl_vector_view step = gsl_vector_view_array(fit->gradient, WEIGHTS);
    gsl_linalg_cholesky_decomp1(&hessian.matrix); /* the penalty keeps it positive definite */
    gsl_linalg_cholesky_svx(&hessian.matrix, &step.vector);
    double before = loss_at(fit, fit->weights), trial[WEIGHTS];
    for (int halvings = 0; halvings < 20; halvings++) {
        for (int w = 0; w < WEIGHTS; w++)
            trial[w] = fit->weights[w] - ldexp(fit->gradient[w], -halvings);
        double after = loss_at(fit, trial);
        if (after < before) {
            memcpy(fit->weights, trial, sizeof trial);
            return before - after;
        }
    }
    return 0;
}

int quench_softmax_fit(const struct quench_example *examples, size_t count, double penalty,
                       double layer[QUENCH_PHASE_COUNT][1 + QUENCH_LAVES_FEATURES],
                       struct quench_error *error)
{
    struct fit *fit;
    QUENCH_TRY(quench_new(fit, 1, error));
    fit->examples = examples;
    fit->count = count;
    fit->penalty = penalty;
    standardise(fit);
    int steps = 0;
    while (steps < MOST_STEPS && descend(fit) > 1e-8)
        steps++;
    for (size_t c = 0; c < CLASSES; c++) {
        layer[c][0] = fit->weights[c * INPUTS];
        for (int f = 1; f < INPUTS; f++) {
            layer[c][f] = fit->weights[c * INPUTS + f] * fit->scale[f];
            layer[c][0] -= layer[c][f] * fit->mean[f];
        }
    }
    free(fit);
    return steps < MOST_STEPS ? QUENCH_OK : quench_fail(error, "the fit does not converge");
}
