/* What the Laves classifier sees of a particle: q_l and w_l, averaged over the particle and its
 * neighbours (Lechner and Dellago, J. Chem. Phys. 129, 114707). They are taken once over all
 * neighbours and once over those of its own species, whose stacking tells the three phases apart.
 * MgNi2 alternates layers of the other two, and a site in one layer looks just like that phase.
 * So the large spheres' values are also averaged over one shell and over two, which span both. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_sf_coupling.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/harmonics.h"
#include "observe/laves.h"
#include "particles/tilt.h"

#define CANDIDATE_REACH 1.9 /* mean diameters */

/* The columns: the descriptors over all neighbours, those over alike ones, and two blurs. */
enum { GROUP = QUENCH_LAVES_FEATURES / 4, ALIKE = GROUP, NEAR = 2 * GROUP, FAR = 3 * GROUP };
enum { MOST_IN_A_SHELL = 32, ORDERS = 2 * QUENCH_MAX_DEGREE + 1 };

static const struct {
    bool is_alike; /* over neighbours of the same species */
    int l;
    bool has_w;
} descriptors[] = {
    {0, 2, 0},  {0, 3, 0},  {0, 4, 1},  {0, 5, 0},  {0, 6, 1},  {0, 7, 0},  {0, 8, 0}, {0, 9, 0},
    {0, 10, 0}, {0, 11, 0}, {0, 12, 0}, {1, 2, 0},  {1, 3, 0},  {1, 4, 1},  {1, 5, 0}, {1, 6, 1},
    {1, 7, 0},  {1, 8, 0},  {1, 9, 0},  {1, 10, 0}, {1, 11, 0}, {1, 12, 0},
};

struct shell_rule {
    const struct quench_frame *frame;
    const double *radius;
};

static double distance_of(const struct quench_frame *frame, size_t i, size_t j)
{
    double apart[3];
    return sqrt(quench_frame_separation(frame, i, j, apart));
}

/* The radius at which the nearest m neighbours fill the whole solid angle: the sum of their
 * distances over m - 2 (van Meel et al., J. Chem. Phys. 136, 234107). */
static double shell_radius(const struct quench_frame *frame, const struct quench_graph *near,
                           size_t i)
{
    double nearest[MOST_IN_A_SHELL + 1], sum = 0;
    size_t count = 0;
    for (size_t e = near->first[i]; e < near->first[i + 1]; e++) {
        double distance = distance_of(frame, i, near->neighbour[e]);
        size_t place = count;
        for (; place > 0 && nearest[place - 1] > distance; place--)
            nearest[place] = nearest[place - 1];
        nearest[place] = distance;
        count += count < MOST_IN_A_SHELL;
    }
    for (size_t m = 1; m <= count; m++) {
        sum += nearest[m - 1];
        if (m >= 3 && (m == count || sum / (double)(m - 2) < nearest[m]))
            return sum / (double)(m - 2);
    }
    return 0;
}

static bool share_a_shell(const void *context, uint32_t i, uint32_t j)
{
    const struct shell_rule *rule = context;
    return 2 * distance_of(rule->frame, i, j) <= rule->radius[i] + rule->radius[j];
}

static bool are_alike(const void *context, uint32_t i, uint32_t j)
{
    const struct quench_frame *frame = context;
    return frame->species[i] == frame->species[j];
}

static int find_shells(const struct quench_frame *frame, struct quench_graph *shells,
                       double *radius, struct quench_error *error)
{
    struct quench_graph near = {0};
    int status = quench_graph_build(&near, frame, CANDIDATE_REACH, error);
    for (size_t i = 0; i < frame->count && status == QUENCH_OK; i++)
        radius[i] = shell_radius(frame, &near, i);
    if (status == QUENCH_OK)
        status = quench_graph_select(shells, &near, share_a_shell,
                                     &(struct shell_rule){frame, radius}, error);
    quench_graph_free(&near);
    return status;
}

/* Wigner's 3j symbols (l l l; m1 m2 -m1-m2), at [l + m1][l + m2]. */
struct couplings {
    double of[ORDERS][ORDERS];
};

static void tabulate(int l, struct couplings *couplings)
{
    for (int m1 = -l; m1 <= l; m1++)
        for (int m2 = -m1 > -l ? -m1 : -l; m2 <= l && m1 + m2 <= l; m2++)
            couplings->of[l + m1][l + m2] =
                gsl_sf_coupling_3j(2 * l, 2 * l, 2 * l, 2 * m1, 2 * m2, -2 * (m1 + m2));
}

/* The third-order invariant, for even l. Terms with m1 + m2 < 0 are the others' conjugates. */
static double third_order(int l, const struct couplings *couplings, const double *moments)
{
    double complex q[ORDERS];
    for (int m = 0; m <= l; m++, moments += 2) {
        q[l + m] = moments[0] + moments[1] * I;
        q[l - m] = (m % 2 ? -1 : 1) * conj(q[l + m]);
    }
    double sum = 0;
    for (int m = 0; m <= l; m++) {
        double complex pairs = 0;
        for (int m1 = m - l; m1 <= l; m1++)
            pairs += couplings->of[l + m1][l + m - m1] * q[l + m1] * q[l + m - m1];
        sum += (m ? 2 : 1) * creal(pairs * q[l - m]);
    }
    return sum;
}

static void describe(const struct quench_graph *graph, int l, bool has_w, const double *moments,
                     size_t column, float (*features)[QUENCH_LAVES_FEATURES])
{
    struct couplings couplings = {0};
    size_t width = quench_moment_width(l);
    if (has_w)
        tabulate(l, &couplings);
    for (size_t i = 0; i < graph->count; i++) {
        double sum[2 * QUENCH_MAX_DEGREE + 2] = {0};
        memcpy(sum, moments + i * width, width * sizeof *sum);
        for (size_t e = graph->first[i]; e < graph->first[i + 1]; e++)
            for (size_t k = 0; k < width; k++)
                sum[k] += moments[graph->neighbour[e] * width + k];
        double length = sqrt(quench_moment_product(l, sum, sum));
        double terms = 1 + (double)quench_graph_degree(graph, i);
        features[i][column] = (float)(sqrt(4 * M_PI / (2 * l + 1)) * length / terms);
        if (has_w)
            features[i][column + 1] =
                length > 1e-9 ? (float)(third_order(l, &couplings, sum) / pow(length, 3)) : 0;
    }
}

/* Sets a group of columns to the mean of another over each particle and its shell: over the large
 * spheres only if `species` is given. */
static void blur(const struct quench_graph *shells, const uint8_t *species, size_t from, size_t to,
                 float (*features)[QUENCH_LAVES_FEATURES])
{
    for (size_t i = 0; i < shells->count; i++) {
        double sum[GROUP] = {0}, terms = 0;
        for (size_t e = shells->first[i]; e <= shells->first[i + 1]; e++) {
            size_t j = e < shells->first[i + 1] ? shells->neighbour[e] : i;
            if (species && species[j] != 0)
                continue;
            for (size_t f = 0; f < GROUP; f++)
                sum[f] += features[j][from + f];
            terms++;
        }
        for (size_t f = 0; f < GROUP; f++)
            features[i][to + f] = (float)(sum[f] / fmax(terms, 1));
    }
}

int quench_laves_features(const struct quench_frame *frame, struct quench_graph *shells,
                          float (*features)[QUENCH_LAVES_FEATURES], struct quench_error *error)
{
    struct quench_graph alike = {0};
    double *scratch;
    QUENCH_TRY(quench_new(scratch, frame->count * quench_moment_width(QUENCH_MAX_DEGREE), error));
    int status = find_shells(frame, shells, scratch, error);
    if (status == QUENCH_OK)
        status = quench_graph_select(&alike, shells, are_alike, frame, error);
    for (size_t d = 0, column = 0; column < NEAR && status == QUENCH_OK; d++) {
        const struct quench_graph *graph = descriptors[d].is_alike ? &alike : shells;
        quench_bond_moments(frame, graph, descriptors[d].l, scratch);
        describe(graph, descriptors[d].l, descriptors[d].has_w, scratch, column, features);
        column += 1 + descriptors[d].has_w;
    }
    if (status == QUENCH_OK) {
        blur(shells, frame->species, ALIKE, NEAR, features);
        blur(shells, NULL, NEAR, FAR, features);
    }
    quench_graph_free(&alike);
    free(scratch);
    return status;
}
