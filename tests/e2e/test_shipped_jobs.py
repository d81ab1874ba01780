"""Every job in jobs/ runs when it is made tiny. tests/long/test_job_headings.py draws them."""
import pytest

from shipped_jobs import JOBS, run_tiny


@pytest.mark.parametrize("name", JOBS)
def test_it_runs_when_tiny(quench, name):
    run_tiny(quench, name)
