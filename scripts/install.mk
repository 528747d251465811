# `make install`, `make uninstall` and `make dist`.
DIST ?= .
ROOT = $(DESTDIR)$(PREFIX)
MAN_PAGES := $(BUILD)/scce_mc.1 $(BUILD)/scce.1 $(BUILD)/scce-plot.1
MAN_PAGE = scripts/man_page.sh $(basename $(@F)) $(VERSION) > $@

# Pairs of a source and its place under the prefix. One list serves installing and uninstalling.
placed = $(foreach file,$(1),$(file):$(2)/$(notdir $(file)))
PROGRAMS := $(call placed,$(BIN)/scce_mc $(BIN)/scce scripts/scce-plot,bin) \
	$(call placed,jobs/array.sh,share/scce/jobs) $(BUILD)/libscce.so:lib/libscce.so.1
FILES := $(call placed,$(BUILD)/libscce.a,lib) $(call placed,$(BUILD)/scce.pc,lib/pkgconfig) \
	$(call placed,$(wildcard include/scce/*.h),include/scce) \
	$(call placed,$(wildcard configs/*.ini),share/scce/configs) \
	$(call placed,$(filter-out %.so %/__pycache__,$(wildcard configs/own/*)),share/scce/configs/own) \
	$(call placed,$(wildcard configs/designs/*),share/scce/configs/designs) \
	$(call placed,$(filter-out jobs/array.sh,$(wildcard jobs/*)),share/scce/jobs) \
	$(call placed,$(addprefix bindings/python/scce/,_errors.py _results_file.py),share/scce/scce_plot) \
	$(call placed,$(wildcard bindings/python/scce/_figures/*.py),share/scce/scce_plot/_figures) \
	$(call placed,results/published.csv results/juodis_weidner.csv,share/scce) \
	$(call placed,$(MAN_PAGES),share/man/man1) \
	$(call placed,CITATION.cff $(wildcard docs/*.*),share/doc/scce) \
	$(call placed,$(wildcard docs/examples/*.*),share/doc/scce/examples)

$(BUILD)/scce_mc.1: $(BIN)/scce_mc scripts/man_page.sh
	$(BIN)/scce_mc --help | $(MAN_PAGE)

$(BUILD)/scce.1: $(BIN)/scce scripts/man_page.sh
	for command in "" table compare panel merge fit diagnose; do $(BIN)/scce $$command --help; done | $(MAN_PAGE)

$(BUILD)/scce-plot.1: scripts/scce-plot scripts/man_page.sh $(BUILD)/flags
	sed -n '2s/^"""//; /^"""/q; 2,$$p' $< | $(MAN_PAGE)

$(BUILD)/scce.pc: FORCE
	@$(call update,$(call quoted,prefix=$(PREFIX)) 'Name: scce' 'Version: $(VERSION)' \
		'Description: Sieve common correlated effects estimators for panel data' \
		'Cflags: -I$${prefix}/include' 'Libs: -L$${prefix}/lib -lscce' \
		$(call quoted,Libs.private: $(LDFLAGS) $(CORE_LIBS) -pthread))

.PHONY: install uninstall dist

# The site's job settings are the user's own, so a later install leaves them alone.
install: all $(MAN_PAGES) $(BUILD)/scce.pc
	@set -e; root=$(call quoted,$(ROOT)); \
	for pair in $(PROGRAMS); do install -D -m 755 "$${pair%:*}" "$$root/$${pair#*:}"; done; \
	for pair in $(FILES); do \
		case $$pair in */site.sh) test ! -e "$$root/$${pair#*:}" || continue;; esac; \
		install -D -m 644 "$${pair%:*}" "$$root/$${pair#*:}"; \
	done; \
	ln -sf libscce.so.1 "$$root/lib/libscce.so"

uninstall:
	@root=$(call quoted,$(ROOT)); \
	for pair in $(PROGRAMS) $(FILES) :lib/libscce.so; do rm -f "$$root/$${pair#*:}"; done; \
	for folder in include/scce $(addprefix share/scce/,configs/own configs/designs configs jobs \
		scce_plot/_figures scce_plot) share/scce share/doc/scce/examples share/doc/scce; do rmdir "$$root/$$folder" 2>/dev/null || true; done

# The last commit, with its revision in a file, since the tarball has no git.
dist:
	@mkdir -p $(BUILD)/dist
	git describe --always > $(BUILD)/dist/.revision
	git archive --prefix=scce-$(VERSION)/ --add-file=$(BUILD)/dist/.revision \
		-o "$(DIST)/scce-$(VERSION).tar.gz" HEAD
