# make install, uninstall, dist and deb. The program finds its tools relative to itself, so the
# layout under PREFIX is fixed, and an installed tree may be moved.
PREFIX ?= /usr/local
ROOT = $(DESTDIR)$(PREFIX)
MAINTAINER ?= $(or $(DEBFULLNAME),Quench developers) <$(or $(DEBEMAIL),quench@localhost)>

INSTALLED_FILES := bin/quench lib/libquench.a lib/libquench.so lib/pkgconfig/quench.pc share/man/man1/quench.1 \
    share/bash-completion/completions/quench
PACKAGES := lib/python3/dist-packages
INSTALLED_FOLDERS := include/quench $(PACKAGES)/quench share/quench share/doc/quench

# $(call install_tree,FROM,PATHS,TO) copies the files under FROM/PATHS to $(ROOT)/TO/PATHS.
install_tree = (cd $(1) && find $(2) -type f ! -name '*.pyc' ! -name '*.h5' ! -path '*.h5.work/*') | \
    while IFS= read -r file; do \
        install -D -m $$(test -x "$(1)/$$file" && echo 755 || echo 644) \
            "$(1)/$$file" "$(ROOT)/$(3)/$$file" || exit; \
    done
install_output = { $(1); } >$(BUILD)/generated/output && \
    install -D -m 644 $(BUILD)/generated/output "$(ROOT)/$(2)" && rm -f $(BUILD)/generated/output

# The public functions use neither MPI nor HDF5, so programs need not link them.
PKG_CONFIG_LINES = 'prefix=$${pcfiledir}/../..' '' 'Name: quench' \
    'Description: Monte Carlo simulation of particle assembly' 'Version: $(VERSION)' \
    'Cflags: -I$${prefix}/include' \
    'Libs: -L$${prefix}/lib $(if $(filter /usr,$(PREFIX)),,-Wl$(comma)-rpath$(comma)$${prefix}/lib )-lquench -lm' \
    'Libs.private: $(strip $(SERIAL_LIBS))'

# Debian's Python looks into $(PACKAGES) under /usr. Under another PREFIX, a .pth file in the folder
# where Python does look leads there. Without a Python there is none.
SITE = $(if $(filter /usr,$(PREFIX)),$(if $(wildcard /usr/$(PACKAGES)),,$(python_site)),$(python_site))
python_site = $(shell $(PYTHON) mk/site_folder.py "$(PREFIX)" 2>/dev/null)

# The manual links to these as it does in the source tree.
LINKED_FROM_MANUAL := ../../quench/jobs ../../quench/examples

TOOLS = $(notdir $(wildcard tools/*.py))

.PHONY: install uninstall dist deb
install: all
	@install -D -m 755 $(BUILD)/quench "$(ROOT)/bin/quench"
	@install -D -m 644 $(BUILD)/libquench.a "$(ROOT)/lib/libquench.a"
	@install -m 644 $(BUILD)/$(SONAME) "$(ROOT)/lib/$(SONAME)"
	@ln -sf $(SONAME) "$(ROOT)/lib/libquench.so"
	@$(call install_tree,include,quench,include)
	@$(if $(TOOLS),$(call install_tree,tools,$(TOOLS),share/quench))
	@$(call install_tree,python,quench,$(PACKAGES))
	@site='$(SITE)'; [ -z "$$site" ] || { $(call install_output,echo ../../../$(PACKAGES),$$site/quench.pth); }
	@$(call install_tree,.,jobs examples,share/quench)
	@$(call install_tree,.,$(wildcard README.md CITATION.cff docs),share/doc/quench)
	@mkdir -p "$(ROOT)/share/doc/quench" && ln -sf $(LINKED_FROM_MANUAL) "$(ROOT)/share/doc/quench/"
	@$(call install_output,printf '%s\n' $(PKG_CONFIG_LINES),lib/pkgconfig/quench.pc)
	@$(call install_output,$(BUILD)/quench help --format man,share/man/man1/quench.1)
	@$(call install_output,$(BUILD)/quench help --format bash,share/bash-completion/completions/quench)
	@echo "Installed $(ROOT)/bin/quench; example jobs are in $(ROOT)/share/quench/jobs"

uninstall:
	rm -f $(foreach file,$(INSTALLED_FILES) lib/$(SONAME),"$(ROOT)/$(file)") \
	    "$(ROOT)"/lib*/python3*/*-packages/quench.pth
	rm -rf $(foreach folder,$(INSTALLED_FOLDERS),"$(ROOT)/$(folder)")

# The last commit, with a file that tells a build without git which one it was.
dist:
	@test -e .git || { echo 'make dist packs the last commit, so it needs a git clone' >&2; exit 1; }
	@git diff --quiet HEAD || echo 'Changes that are not committed are left out.' >&2
	@mkdir -p $(BUILD)/generated && git rev-parse --short=12 HEAD >$(BUILD)/generated/COMMIT
	@git archive --prefix=quench-$(VERSION)/ --add-file=$(BUILD)/generated/COMMIT \
	    -o $(BUILD)/quench-$(VERSION).tar.gz HEAD
	@echo "Wrote $(BUILD)/quench-$(VERSION).tar.gz"

deb: all
	@rm -rf $(BUILD)/deb
	@$(MAKE) -s install DESTDIR=$(BUILD)/deb/debian/quench PREFIX=/usr >/dev/null
	@MAINTAINER='$(MAINTAINER)' mk/package-deb.sh $(BUILD)/deb $(VERSION)
