/* The scheduler, on costs that span a factor of 1000. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "campaign/queue.h"
#include "core/random.h"

enum { TASKS = 3000 };

static struct quench_error error;
static struct quench_item items[TASKS];
static double costs[TASKS];

static struct quench_queue make_queue(double least)
{
    struct quench_random random = quench_random_open((struct quench_key){{1}}, "costs");
    for (size_t k = 0; k < TASKS; k++) {
        costs[k] = least * pow(1000, quench_random_uniform(&random));
        items[k] = (struct quench_item){k, costs[k]};
    }
    return (struct quench_queue){.items = items, .count = TASKS};
}

static void each_task_is_dealt_once_and_the_costliest_first(void **state)
{
    (void)state;
    struct quench_queue queue = make_queue(1e-3);
    quench_queue_start(&queue, 4);
    int dealt[TASKS] = {0};
    size_t hands = 0, last = 0;
    double before = INFINITY;
    for (struct quench_hand hand; (hand = quench_queue_deal(&queue)).count > 0; hands++) {
        for (size_t k = hand.first; k < hand.first + hand.count; k++) {
            assert_true(items[k].cost <= before);
            before = items[k].cost;
            dealt[items[k].task]++;
        }
        last = hand.count;
    }
    for (size_t k = 0; k < TASKS; k++)
        assert_int_equal(dealt[k], 1);
    assert_true(hands < TASKS / 2 && last == 1);
}

/* Loads end up within one of the last, cheapest items of each other; those cost under 2. */
static void shards_cover_the_tasks_and_balance_their_cost(void **state)
{
    (void)state;
    int owners[TASKS] = {0};
    double lightest = INFINITY, heaviest = 0;
    for (size_t shard = 0; shard < 37; shard++) {
        struct quench_queue queue = make_queue(1);
        assert_int_equal(quench_queue_shard(&queue, shard, 37, &error), QUENCH_OK);
        quench_queue_start(&queue, 1);
        lightest = fmin(lightest, queue.total);
        heaviest = fmax(heaviest, queue.total);
        for (size_t k = 0; k < queue.count; k++)
            owners[items[k].task]++;
    }
    for (size_t k = 0; k < TASKS; k++)
        assert_int_equal(owners[k], 1);
    assert_true(heaviest - lightest < 2);
}

static void a_replay_lies_between_the_ideal_and_grahams_bound(void **state)
{
    (void)state;
    for (size_t ranks = 1; ranks <= 10000; ranks *= 10) {
        struct quench_queue queue = make_queue(1);
        quench_queue_start(&queue, ranks);
        double span, ideal = fmax(queue.total / (double)ranks, items[0].cost);
        assert_int_equal(quench_queue_replay(&queue, costs, &span, &error), QUENCH_OK);
        assert_true(span >= ideal * (1 - 1e-12) && span <= ideal * 4 / 3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_task_is_dealt_once_and_the_costliest_first),
        cmocka_unit_test(shards_cover_the_tasks_and_balance_their_cost),
        cmocka_unit_test(a_replay_lies_between_the_ideal_and_grahams_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
