/* Every method and pivot samples the equilibrium of four strongly bound patchy particles. */
#include "support/frame_support.h"
#include "support/patch_balance.h"

static void spheres_and_discs_match_the_integral(void **state)
{
    (void)state;
    static const char *const methods[] = {
        "type: spmc",
        "type: vmmc",
        "type: vmmc, damping: none, translations: 0.2, angle: 1.5",
        "type: vmmc, damping: none, pivot: offset, angle: 0.7, translations: 0.2",
        "type: vmmc, damping: none, size_limit: force",
        "type: vmmc, jump_moves: 0.2",
        NULL};
    patches_must_match_integral(2, 0.24, methods, 4, 12000);
    patches_must_match_integral(3, 0.2, methods, 4, 40000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(spheres_and_discs_match_the_integral)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
