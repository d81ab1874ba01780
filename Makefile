# `make` builds build/quench and libquench, and installs nothing. The fragments in mk/ add the other targets.
VERSION := 0.2.0
BUILD ?= build
CFLAGS ?= -O3 -g1
PKG_CONFIG ?= pkg-config

# On a cluster with modules, override any of these: make CC=mpicc MPI_CFLAGS= MPI_LIBS=
package = $(shell for name in $(2); do $(PKG_CONFIG) --$(1) $$name 2>/dev/null && break; done)
define library
ifeq ($$(origin $(1)_CFLAGS),undefined)
$(1)_CFLAGS := $$(patsubst -I%,-isystem %,$$(call package,cflags,$(2)))
endif
ifeq ($$(origin $(1)_LIBS),undefined)
$(1)_LIBS := $$(call package,libs,$(2))
endif
endef
MPI_PACKAGES ?= ompi-c mpi-c mpich
HDF5_PACKAGES ?= hdf5-openmpi hdf5
$(eval $(call library,MPI,$(MPI_PACKAGES)))
$(eval $(call library,HDF5,$(HDF5_PACKAGES)))
$(eval $(call library,GSL,gsl))
$(eval $(call library,YAML,yaml-0.1))
$(eval $(call library,ZLIB,zlib))
$(eval $(call library,CMOCKA,cmocka))
HDF5_HL_LIBS ?= -lhdf5_hl

# Fast math is switched off: sites put it into CFLAGS, and Intel's icx has it by default. The flags
# that are dropped here would still make the linker add code that rounds tiny numbers to zero.
without_fast_math = $(patsubst -Ofast,-O3,$(filter-out -ffast-math -funsafe-math-optimizations \
    -ffp-model=fast -fp-model=fast%,$(1)))
override CFLAGS := $(call without_fast_math,$(CFLAGS))
override LDFLAGS := $(call without_fast_math,$(LDFLAGS)) -fno-fast-math
# Contraction into fused multiply-adds would make the vector paths differ in their last bits.
MATH_FLAGS := -ffp-contract=off -fno-fast-math -fno-math-errno
# The program and the shared library have the same objects, and so give the same numbers.
CODE_FLAGS := $(MATH_FLAGS) -fPIC -fno-semantic-interposition
BASE_FLAGS := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra $(CODE_FLAGS) -Wno-psabi \
    -Iinclude -Isrc -I$(BUILD)/generated $(MPI_CFLAGS) $(HDF5_CFLAGS) $(GSL_CFLAGS) $(YAML_CFLAGS) \
    $(ZLIB_CFLAGS)
# The kernels join conditions with & and | on purpose, to avoid branches.
ifneq ($(findstring __clang__,$(shell $(CC) -dM -E - </dev/null 2>/dev/null)),)
BASE_FLAGS += -Wno-unknown-warning-option -Wno-bitwise-instead-of-logical
endif
LIBS = $(HDF5_HL_LIBS) $(HDF5_LIBS) $(MPI_LIBS) $(GSL_LIBS) $(YAML_LIBS) $(ZLIB_LIBS) -lm -pthread
COMPILE = $(CC) $(CPPFLAGS) $(CFLAGS) $(BASE_FLAGS) -MMD -MP

ISAS := portable $(if $(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
ISA_FLAGS_avx2 := -mavx2 -mbmi -mbmi2 -mpopcnt
ISA_FLAGS_avx512 := $(ISA_FLAGS_avx2) -mavx512f -mavx512vl -mavx512dq -mavx512bw

SOURCES := $(sort $(wildcard src/*/*.c src/*/*/*.c))
objects = $(patsubst %.c,$(BUILD)/%.o,$(filter-out %.isa.c,$(1))) \
    $(foreach isa,$(ISAS),$(patsubst %.isa.c,$(BUILD)/%.$(isa).o,$(filter %.isa.c,$(1))))
LIBRARY_OBJECTS := $(call objects,$(filter-out src/cli/%,$(SOURCES)))
CLI_OBJECTS := $(call objects,$(filter src/cli/%,$(SOURCES)))
PROBED := $(if $(filter-out library,$(or $(MAKECMDGOALS),all)),libraries,serial-libraries)
GENERATED := $(addprefix $(BUILD)/generated/,$(PROBED) build_info.h \
    $(addsuffix .list,model start method engine move observer command))

.PHONY: all clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:
all: $(BUILD)/quench

$(BUILD)/quench: $(CLI_OBJECTS) $(BUILD)/libquench.a
	@echo "  LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

$(BUILD)/libquench.a: $(LIBRARY_OBJECTS) $(BUILD)/generated/sources
	@rm -f $@
	@$(AR) qcs $@ $(LIBRARY_OBJECTS)

$(BUILD)/%.o: %.c $(BUILD)/generated/code_flags | $(GENERATED)
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) -c -o $@ $<

define isa_rule
$$(BUILD)/%.$(1).o: %.isa.c $$(BUILD)/generated/code_flags | $$(GENERATED)
	@mkdir -p $$(@D)
	@echo "  CC $$< ($(1))"
	@$$(COMPILE) $$(ISA_FLAGS_$(1)) -DQUENCH_ISA_SUFFIX=$(1) -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(eval $(call isa_rule,$(isa))))

# Generated files are replaced only when they change, so that they rebuild nothing in vain. The
# temporary name is the shell's own, since two makes may run at once.
replace = mkdir -p $(@D) && new=$@.$$$$ && { $(1); } >$$new && \
    { cmp -s $$new $@ && rm $$new || mv $$new $@; }

$(BUILD)/generated/%.list: FORCE
	@$(call replace,sed -n "s/^QUENCH_$$(echo $* | tr a-z A-Z)(\([a-z0-9_]*\)).*/ENTRY($*$(comma) \1)/p" $(SOURCES))
comma := ,

$(BUILD)/generated/code_flags: FORCE
	@$(call replace,echo $(CODE_FLAGS))

$(BUILD)/generated/sources: FORCE
	@$(call replace,echo $(SOURCES))

COMMIT ?= $(shell cat COMMIT 2>/dev/null || \
    { test -e .git && git rev-parse --short=12 HEAD 2>/dev/null; } || echo unknown)
$(BUILD)/generated/build_info.h: FORCE
	@$(call replace,printf '#define QUENCH_BUILD_%s "%s"\n' VERSION $(VERSION) COMMIT $(COMMIT))

clean:
	rm -rf $(BUILD) $(BUILD)-sanitized $(BUILD)-portability

include $(sort $(wildcard mk/*.mk))
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
