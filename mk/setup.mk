# Finding what the build needs, installing it for `make demo` and `make test`, and the demo.
CORES := $(shell nproc 2>/dev/null || echo 1)
# Debian's packages serve its own Python, which need not be the first on PATH.
PYTHON ?= $(shell for python in python3 /usr/bin/python3; do \
    $$python -c 'import h5py, pytest' 2>/dev/null && break; done; echo $$python)
MPIRUN ?= mpirun

# For a second make, which looks for the libraries anew once they are installed.
AGAIN = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(CORES))

$(BUILD)/generated/libraries $(BUILD)/generated/serial-libraries:
	@PROBE_SERIAL='$(findstring serial-,$(@F))' PROBE_CC='$(CC) $(CPPFLAGS) $(MATH_FLAGS) $(LDFLAGS)' \
	    PROBE_MPI='$(MPI_CFLAGS) $(MPI_LIBS)' \
	    PROBE_HDF5='$(HDF5_CFLAGS) $(HDF5_HL_LIBS) $(HDF5_LIBS)' \
	    PROBE_GSL='$(GSL_CFLAGS) $(GSL_LIBS)' PROBE_YAML='$(YAML_CFLAGS) $(YAML_LIBS)' \
	    PROBE_ZLIB='$(ZLIB_CFLAGS) $(ZLIB_LIBS)' mk/check-libraries.sh
	@mkdir -p $(@D) && touch $@

# Nothing is installed where the libraries are found some other way, as through modules.
.PHONY: build-packages demo
build-packages:
	@{ $(MAKE) -s $(BUILD)/generated/libraries && command -v $(firstword $(MPIRUN)); } \
	    >/dev/null 2>&1 || mk/packages.sh install build

# Two processors may be one core to Open MPI, and a container may offer only root.
DEMO_RANKS ?= $(if $(filter 1,$(CORES)),1,2)
DEMO_LAUNCH = OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe \
    OMPI_MCA_hwloc_base_binding_policy=none $(MPIRUN) -n $(DEMO_RANKS)

demo: build-packages
	@$(MAKE) $(AGAIN) all
	@echo "$(MPIRUN) -n $(DEMO_RANKS) $(BUILD)/quench run jobs/demo.yaml -o $(BUILD)/demo.h5 --fresh"
	@$(DEMO_LAUNCH) $(BUILD)/quench run jobs/demo.yaml -o $(BUILD)/demo.h5 --fresh
	$(BUILD)/quench show $(BUILD)/demo.h5 crystal_yield
	$(BUILD)/quench show $(BUILD)/demo.h5 regime
