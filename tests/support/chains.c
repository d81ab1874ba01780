#include "support/chains.h"

#include "support/frame_support.h"

static struct quench_key digest_of(const struct quench_snapshot *now)
{
    const struct quench_frame *frame = &now->frame;
    const double totals[] = {now->energy, (double)now->accepted, (double)now->collective};
    struct quench_key key = quench_key_mix((struct quench_key){{0}}, totals, sizeof totals);
    key = quench_key_mix(key, frame->position, frame->count * sizeof *frame->position);
    key = quench_key_mix(key, now->displacement, frame->count * sizeof *now->displacement);
    if (frame->orientation)
        key = quench_key_mix(key, frame->orientation, frame->count * sizeof *frame->orientation);
    return key;
}

void chain_must_repeat(struct kernel *kernel, const struct quench_frame *frame, uint64_t attempts)
{
    kernel_start(kernel, 0, frame);
    kernel_run(kernel, attempts);
    assert_true(kernel->now.accepted > 0);
    const struct quench_key unbroken = digest_of(&kernel->now);
    for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT; isa++) {
        if (!quench_isa_available(isa))
            continue;
        kernel->setup.system.isa = isa;
        kernel_start(kernel, 0, frame);
        for (uint64_t stint = 1 + isa; stint < attempts - kernel->now.moves;
             stint = 3 * stint + 1) {
            kernel_advance(kernel, stint);
            kernel_reload(kernel);
        }
        kernel_run(kernel, attempts - kernel->now.moves);
        const struct quench_key broken = digest_of(&kernel->now);
        assert_memory_equal(&broken, &unbroken, sizeof unbroken);
    }
}
