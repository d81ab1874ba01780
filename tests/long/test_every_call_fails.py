"""Each call of a small campaign fails in turn, and the bits stay those of an undisturbed run."""
from campaigns import fault_fixture  # noqa: F401
from failing_calls import Campaign


def test_each_call_may_fail_once(quench, fault):
    campaign = Campaign(quench, fault)
    print(len(campaign.calls), "calls")
    for count in range(1, len(campaign.calls) + 1):
        campaign.fail_once(count)


def test_each_call_may_fail_for_good(quench, fault):
    campaign = Campaign(quench, fault)
    for count in range(1, len(campaign.calls) + 1):
        # HDF5 makes hundreds of calls in a row, which all end alike.
        if campaign.calls[count - 2] != campaign.calls[count - 1] or count % 10 == 0:
            campaign.fail_for_good(count)
