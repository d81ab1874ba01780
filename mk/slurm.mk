# Campaigns: the test under a private SLURM, the scaling test and benchmarks, the stored formats.
.PHONY: test-slurm scaling bench-balance bench-checkpoints bench-tasks bench-memory formats

test-slurm: test-packages $(BUILD)/quench
	@PATH="$$PATH:/usr/sbin"; { command -v slurmctld && command -v slurmd && command -v sbatch && \
	    command -v munged; } >/dev/null || mk/packages.sh install slurm
	@QUENCH=$(BUILD)/quench $(PYTHON) -m pytest -q tests/slurm

scaling: $(BUILD)/quench
	@$(PYTHON) tools/scaling.py --program $< --output $(BUILD)/scaling

bench-balance bench-checkpoints bench-tasks bench-memory: bench-%: $(BUILD)/quench
	@$(PYTHON) tools/overheads.py --program $< $*

# Only for a format that has not been released: make formats FORMAT=v2
formats: $(BUILD)/quench
	tests/formats/regenerate.sh $< tests/formats/$(or $(FORMAT),$(error name the folder: FORMAT=v2))
