# `make lint` runs every static check. `make tidy/src/job/job.c` runs clang-tidy on one file.
files = $(sort $(shell find $(wildcard $(1)) -type f \( $(2) \)))
CODE := src include python tests tools examples jobs mk .ci
C_FILES = $(call files,$(CODE),-name '*.[ch]')
SHELL_FILES = $(sort $(call files,$(CODE),-name '*.sh' -o -name '*.sbatch' -o -name '*.slurm') \
    $(shell grep -rlE '^\#! ?/.*[/ ](ba)?sh$$' $(wildcard $(CODE)) --exclude='*.py' --exclude='*.c'))
LINTS := $(addprefix lint-,format includes exports fma flake8 mypy shell docs tidy)

.PHONY: lint $(LINTS) format docs
lint: $(LINTS)

format:
	@clang-format -i $(C_FILES)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-tidy: $(addprefix tidy/,$(call files,$(CODE),-name '*.c'))

tidy/%: % FORCE | $(GENERATED)
	@out=$$(clang-tidy --quiet $< -- $(CPPFLAGS) $(BASE_FLAGS) -Itests $(CMOCKA_CFLAGS) 2>&1) || \
	    { echo "$$out"; exit 1; }

lint-flake8:
	@$(PYTHON) -m flake8 setup.py $(wildcard $(CODE))

lint-mypy:
	@$(PYTHON) -m mypy --no-error-summary --cache-dir $(BUILD)/mypy $(call files,python tools,-name '*.py')

lint-shell: $(BUILD)/quench
	@shellcheck --external-sources $(SHELL_FILES)
	@$(BUILD)/quench help --format bash | shellcheck --shell bash -

lint-includes:
	@mk/check-includes.sh

lint-exports: $(BUILD)/libquench.a
	@nm --extern-only --defined-only --print-file-name $< >$(BUILD)/exports
	@awk '$$NF !~ /^quench_/ { print "exported without the prefix quench_: " $$0; bad = 1 } \
	    END { exit bad }' $(BUILD)/exports

# GCC 12 fuses patterns like a complex product despite -ffp-contract=off, on one path only.
lint-fma: $(BUILD)/libquench.a
	@objdump -d $< | awk '/file format/ { object = $$1 } /\tvfn?m(add|sub)/ { found[object] = 1 } \
	    END { for (object in found) { print object " has a fused multiply-add"; bad = 1 }; exit bad }'

docs: $(BUILD)/quench
	$(BUILD)/quench help --format markdown >docs/reference/commands-and-keys.md

lint-docs: $(BUILD)/quench
	@$(BUILD)/quench help --format markdown | diff -u docs/reference/commands-and-keys.md - || \
	    { echo 'The reference is out of date; run `make docs`'; exit 1; }
