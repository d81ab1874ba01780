# Campaigns: the tests under a private SLURM, the scaling test and benchmarks, the stored formats.
.PHONY: slurm-packages test-slurm test-cluster scaling formats
.PHONY: bench-balance bench-checkpoints bench-tasks bench-memory

slurm-packages: test-packages
	@PATH="$$PATH:/usr/sbin"; { command -v slurmctld && command -v slurmd && command -v sbatch && \
	    command -v munged; } >/dev/null || mk/packages.sh install slurm

test-slurm: slurm-packages $(BUILD)/quench
	@QUENCH=$(BUILD)/quench $(PYTHON) -m pytest -q -rs tests/slurm

test-cluster: slurm-packages $(BUILD)/quench
	@PATH="$$PATH:/usr/sbin"; { command -v bindfs && command -v ip && command -v nsenter; } \
	    >/dev/null || mk/packages.sh install cluster
	@QUENCH=$(BUILD)/quench $(PYTHON) -m pytest -q -rs tests/cluster

scaling: $(BUILD)/quench
	@$(PYTHON) tools/scaling.py --program $< --output $(BUILD)/scaling

bench-balance bench-checkpoints bench-tasks bench-memory: bench-%: $(BUILD)/quench
	@$(PYTHON) tools/overheads.py --program $< $*

# Only for a format that has not been released: make formats FORMAT=v2
formats: $(BUILD)/quench
	PYTHON=$(PYTHON) tests/formats/regenerate.sh $< tests/formats/$(or $(FORMAT),$(error name the folder: FORMAT=v2))
