/* Each of the engine's virtual moves against the appendix of Whitelam et al. (2009) as it is
 * written: in double precision, over all pairs, with no short cut, on the same random numbers. */
#include <math.h>

#include "mc/move.h"
#include "model/capsid.h"
#include "particles/box.h"
#include "support/frame_support.h"
#include "support/kernel.h"

enum { COUNT = 16 };

struct trial {
    struct quench_capsid model;
    struct quench_move move;
    struct quench_frame before, after, pair;
    double offset[COUNT][3]; /* from the seed, along the links */
    bool is_member[COUNT], is_prelinked[COUNT];
    uint32_t members[COUNT], size;
};

static void multiply(const double a[4], const double b[4], double product[4])
{
    product[0] = a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3];
    for (int k = 1; k < 4; k++) {
        int l = k % 3 + 1, m = l % 3 + 1;
        product[k] = a[0] * b[k] + a[k] * b[0] + a[l] * b[m] - a[m] * b[l];
    }
}

/* Puts subunit i, moved forward (1), in reverse (-1) or not at all (0), into a slot of a frame. */
static void put(const struct trial *t, uint32_t i, int way, struct quench_frame *to, size_t slot)
{
    const struct quench_move *move = &t->move;
    double turn[4] = {1}, back[4] = {1}, arm[4] = {0}, half[4], swung[4];
    for (int k = 0; k < 3; k++) {
        arm[k + 1] = t->offset[i][k];
        if (move->is_rotation && way) {
            double angle = atan2(move->sine, move->cosine);
            turn[0] = back[0] = cos(angle);
            turn[k + 1] = way * sin(angle) * move->axis[k];
            back[k + 1] = -turn[k + 1];
        }
    }
    multiply(turn, arm, half);
    multiply(half, back, swung);
    multiply(turn, t->before.orientation[i], to->orientation[slot]);
    for (int k = 0; k < 3; k++) {
        double shift = move->is_rotation ? swung[k + 1] - arm[k + 1] : (double)way * move->shift[k];
        to->position[slot][k] = quench_wrap(t->before.position[i][k] + shift, to->box[k]);
    }
}

static double energy(struct trial *t, uint32_t i, int way, uint32_t j)
{
    double terms[4];
    put(t, i, way, &t->pair, 0);
    put(t, j, 0, &t->pair, 1);
    quench_capsid_terms(&t->model, &t->pair, 0, 1, terms);
    return terms[0] + terms[1] + terms[2] + terms[3];
}

static void grow(struct trial *t)
{
    for (uint32_t m = 0; m < t->size; m++)
        for (uint32_t j = 0, i = t->members[m]; j < COUNT; j++) {
            double now = t->is_member[j] ? 0 : energy(t, i, 0, j);
            uint32_t draw;
            quench_link_draw(draw, t->move.salt, i, j);
            double w = 1 - (draw + 0.5) * 0x1p-32;
            if (now == 0 || w >= 1 - exp(now - energy(t, i, 1, j)))
                continue;
            t->is_prelinked[j] = true;
            if (w >= 1 - exp(now - energy(t, i, -1, j)))
                continue;
            t->is_member[j] = true;
            t->members[t->size++] = j;
            quench_separation(t->before.box, t->before.position[i], t->before.position[j],
                              t->offset[j]);
            for (int k = 0; k < 3; k++)
                t->offset[j][k] += t->offset[i][k];
        }
}

/* Undamped, a group of n moves with the chance 1 / n. */
static bool is_accepted(struct trial *t)
{
    double rise = 0, reach = (t->before.box[0] - 2.5) / 2;
    for (uint32_t i = 0; i < COUNT; i++) {
        const double *offset = t->offset[i];
        if (t->is_prelinked[i] && !t->is_member[i])
            return false;
        if (t->move.is_rotation && hypot(hypot(offset[0], offset[1]), offset[2]) > reach)
            return false;
        for (uint32_t j = 0; j < COUNT && t->is_member[i]; j++) {
            if (t->is_member[j])
                continue;
            double now = energy(t, i, 0, j), then = energy(t, i, 1, j);
            if ((now == 0 && then > 0) || (now > 0 && then == 0))
                rise += then - now;
        }
    }
    return (double)t->move.luck * t->size <= 1 && quench_move_uniform(&t->move, 0) < exp(-rise);
}

static void predict(struct trial *t)
{
    memset(t->offset, 0, sizeof t->offset);
    memset(t->is_member, 0, sizeof t->is_member);
    memset(t->is_prelinked, 0, sizeof t->is_prelinked);
    t->is_member[t->members[0] = t->move.seed] = true;
    t->size = 1;
    grow(t);
    bool moves = is_accepted(t);
    for (uint32_t i = 0; i < COUNT; i++)
        put(t, i, moves && t->is_member[i], &t->after, i);
}

static bool is_same(const struct quench_frame *a, const struct quench_frame *b)
{
    double squared = 0, line[3];
    for (size_t i = 0; i < COUNT; i++) {
        squared += quench_separation(a->box, a->position[i], b->position[i], line);
        for (int k = 0; k < 4; k++)
            squared += pow(a->orientation[i][k] - b->orientation[i][k], 2);
    }
    return squared < 1e-10;
}

static void compare(const char *model)
{
    struct kernel *kernel =
        kernel_open("{model: {type: capsid, %s}, system: {particles: %d, density: 0.1},"
                    " method: {type: vmmc, damping: none, step: 0.4}}",
                    model, COUNT);
    const struct quench_rules rules = quench_rules_read(&kernel->setup.system);
    struct trial t = {.model = quench_capsid_of(&kernel->setup.system)};
    must(quench_frame_copy(&t.after, &kernel->first, &error));
    must(quench_frame_copy(&t.pair, &kernel->first, &error));
    kernel_run(kernel, 100000);
    uint64_t collective = kernel->now.collective;
    int differences = 0;
    for (int attempt = 0; attempt < 30000; attempt++) {
        struct quench_batch batch;
        unsigned at = kernel->now.moves % QUENCH_BATCH;
        quench_batch_draw_portable(&batch, &rules, quench_key_mix_text(kernel->key, "moves"), COUNT,
                                   kernel->now.moves / QUENCH_BATCH);
        t.move = quench_move_from(&batch, at, batch.rotations >> at & 1);
        must(quench_frame_copy(&t.before, &kernel->now.frame, &error));
        predict(&t);
        kernel_run(kernel, 1);
        differences += !is_same(&t.after, &kernel->now.frame);
    }
    /* Single precision may decide a test the other way about once in 1e5 attempts. */
    assert_in_range(differences, 0, 2);
    assert_true(kernel->now.collective - collective > 1000);
    quench_frame_free(&t.before);
    quench_frame_free(&t.after);
    quench_frame_free(&t.pair);
    kernel_close(kernel);
}

static void every_attempt_ends_as_the_literal_one(void **state)
{
    (void)state;
    compare("binding: 18, theta_max: 0.5");
    compare("binding: 12, theta_max: 2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_attempt_ends_as_the_literal_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
