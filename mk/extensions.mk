# `make build/extended/quench` is the program as it would be with examples/extensions/ in src/. Only
# the files that read a registry are compiled again; their objects come first in the link.
EXTENDED := $(BUILD)/extended
EXTENSIONS := $(wildcard examples/extensions/*.c)
EXTENDED_LISTS := $(addprefix $(EXTENDED)/,model.list move.list observer.list)
EXTENDED_OBJECTS := $(patsubst %.c,$(EXTENDED)/%.o,$(EXTENSIONS) src/job/registry.c \
    src/mc/general_engine.c src/mc/rules.c src/mc/spmc.c src/mc/vmmc.c)

$(EXTENDED_LISTS): $(EXTENDED)/%.list: $(BUILD)/generated/%.list $(EXTENSIONS)
	@mkdir -p $(@D)
	@sed -n "s/^QUENCH_$$(echo $* | tr a-z A-Z)(\([a-z0-9_]*\)).*/ENTRY($*, \1)/p" $(EXTENSIONS) | \
	    cat $< - >$@

$(EXTENDED_OBJECTS): $(EXTENDED)/%.o: %.c $(EXTENDED_LISTS) | $(GENERATED)
	@mkdir -p $(@D)
	@$(COMPILE) -iquote $(EXTENDED) -c -o $@ $<

$(EXTENDED)/quench: $(EXTENDED_OBJECTS) $(CLI_OBJECTS) $(BUILD)/libquench.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

run-tests: $(EXTENDED)/quench
