# `make bench`: the engine beside its peers. BENCH names sections; the default is all of them.
BENCH_RELEASE ?= 54df2d8
BENCH_TOOLS := $(patsubst %.c,$(BUILD)/%,$(wildcard scripts/bench/*.c))

$(BENCH_TOOLS): %: %.o $(filter-out %/scce_mc.o,$(MPI_OBJECTS)) $(INTERNAL)
	@$(MPI_COMPILER) $(LINK) $(ENGINE_LIBS)

.PHONY: bench bench-tools
bench-tools: $(BENCH_TOOLS)
bench: all bench-tools $(BUILD)/$(BENCH_RELEASE)/scce_mc
	$(PYTHON) scripts/bench/bench.py --bin $(BIN) --release $(BUILD)/$(BENCH_RELEASE) \
		--tools $(BUILD)/scripts/bench $(BENCH)

$(BUILD)/$(BENCH_RELEASE)/scce_mc:
	@mkdir -p $(@D)
	git archive $(BENCH_RELEASE) | tar -x -C $(@D)
	$(MAKE) -s -C $(@D) BUILD=build BIN=.
