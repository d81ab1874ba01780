#include "support/literal_patches.h"

#include <math.h>

#include "core/text.h"

static void multiply(const double a[4], const double b[4], double product[4])
{
    product[0] = a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3];
    for (int k = 1; k < 4; k++) {
        int l = k % 3 + 1, m = l % 3 + 1;
        product[k] = a[0] * b[k] + a[k] * b[0] + a[l] * b[m] - a[m] * b[l];
    }
}

/* By how much the line lies inside the patch, which is turned as q v q*. */
static double inside_by(const struct literal_patch *patch, const double q[4], const double line[3])
{
    const double *v = patch->direction;
    double half[4], turned[4];
    multiply(q, (double[4]){0, v[0], v[1], v[2]}, half);
    multiply(half, (double[4]){q[0], -q[1], -q[2], -q[3]}, turned);
    double along = 0, squared = 0;
    for (int k = 0; k < 3; k++) {
        along += turned[k + 1] * line[k];
        squared += v[k] * v[k];
    }
    return patch->theta - acos(fmax(-1, fmin(1, along / sqrt(squared))));
}

double literal_patch_energy(const struct literal_patches *model, const struct quench_frame *frame,
                            size_t i, size_t j, double *margin)
{
    const size_t ends[2] = {i, j}, a = frame->species[i], b = frame->species[j];
    double lines[2][3], squared = 0, inside[2][LITERAL_PATCHES] = {{0}}, least = INFINITY,
                        energy = 0;
    for (int k = 0; k < 3; k++) {
        lines[0][k] = remainder(frame->position[j][k] - frame->position[i][k], frame->box[k]);
        squared += lines[0][k] * lines[0][k];
    }
    const double distance = sqrt(squared), contact = (frame->diameter[i] + frame->diameter[j]) / 2;
    if (margin)
        *margin = INFINITY;
    if (distance < contact || distance > contact * (1 + model->lambda[a][b]))
        return distance < contact ? INFINITY : 0;
    for (int k = 0; k < 3; k++)
        lines[1][k] = -(lines[0][k] /= distance);
    for (int end = 0; end < 2; end++)
        for (size_t s = end ? b : a, p = 0; p < model->count[s]; p++) {
            inside[end][p] =
                inside_by(&model->patch[s][p], frame->orientation[ends[end]], lines[end]);
            least = fmin(least, fabs(inside[end][p]));
        }
    for (size_t p = 0; p < model->count[a]; p++)
        for (size_t q = 0; q < model->count[b]; q++)
            if (inside[0][p] >= 0 && inside[1][q] >= 0)
                energy -= model->binding[model->patch[a][p].colour][model->patch[b][q].colour];
    if (margin)
        *margin = least;
    return energy * model->epsilon[a][b];
}

void literal_patches_write(const struct literal_patches *model, char *text, size_t size)
{
    bool is_used[LITERAL_COLOURS] = {false};
    text[0] = '\0';
    quench_append(text, size, "type: kern-frenkel, lambda: %.17g, species: {", model->lambda[0][0]);
    for (size_t s = 0; s < model->species; s++) {
        quench_append(text, size, "S%zu: {fraction: %.17g, patches: %s", s,
                      1 / (double)model->species, model->count[s] ? "[" : "none");
        for (const struct literal_patch *p = model->patch[s]; p < model->patch[s] + model->count[s];
             p++) {
            quench_append(
                text, size, "{direction: [%.17g, %.17g, %.17g], cos_theta: %.17g, colour: c%zu}, ",
                p->direction[0], p->direction[1], p->direction[2], cos(p->theta), p->colour);
            is_used[p->colour] = true;
        }
        quench_append(text, size, "%s}, ", model->count[s] ? "]" : "");
    }
    quench_append(text, size, "}, colours: {others: 0, ");
    for (size_t a = 0; a < LITERAL_COLOURS; a++)
        for (size_t b = 0; b <= a; b++)
            if (is_used[a] && is_used[b])
                quench_append(text, size, "c%zu-c%zu: %.17g, ", a, b, model->binding[a][b]);
    quench_append(text, size, "}");
    bool has_pairs = false;
    for (size_t a = 0; a < model->species; a++)
        for (size_t b = 0; b <= a; b++)
            if (model->epsilon[a][b] != 1 || model->lambda[a][b] != model->lambda[0][0]) {
                quench_append(text, size, "%sS%zu-S%zu: {epsilon: %.17g, lambda: %.17g}, ",
                              has_pairs ? "" : ", pairs: {", a, b, model->epsilon[a][b],
                              model->lambda[a][b]);
                has_pairs = true;
            }
    quench_append(text, size, "%s", has_pairs ? "}" : "");
}

void turn_at_random(struct quench_frame *frame, size_t i, struct quench_random *random)
{
    double *q = frame->orientation[i], squared = 0;
    for (int k = 0; k < 4; k++) {
        q[k] = frame->is_two_dimensional && k % 3 ? 0 : quench_random_normal(random);
        squared += q[k] * q[k];
    }
    for (int k = 0; k < 4; k++)
        q[k] /= sqrt(squared);
}
