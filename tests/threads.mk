# The library under ThreadSanitizer, which stops a program at its first race.
THREADED := $(BUILD)/threads

$(BUILD)/docs/examples/study $(BUILD)/tests/unit/threads_alone: %: $(LIBRARY_OBJECTS)
	@$(CC) $(LINK) $(if $(filter threads_alone,$(@F)),-lcmocka) $(CORE_LIBS)
$(BUILD)/docs/examples/study: $(BUILD)/docs/examples/study.o
$(BUILD)/tests/unit/threads_alone: $(BUILD)/tests/unit/test_threads.o

.PHONY: check-threads
check-threads: export TSAN_OPTIONS := halt_on_error=1
check-threads: export OPENBLAS_NUM_THREADS := 1
check-threads: all
	$(MAKE) BUILD=$(THREADED) CFLAGS="-Og -g1 -fsanitize=thread" \
		$(THREADED)/docs/examples/study $(THREADED)/tests/unit/threads_alone
	$(THREADED)/tests/unit/threads_alone
	$(THREADED)/docs/examples/study <tests/data/everything.ini >$(THREADED)/study.csv
	$(BIN)/scce_mc tests/data/everything.ini --output $(THREADED)/study.h5 --overwrite --quiet
	$(BIN)/scce table $(THREADED)/study.h5 --format csv | cmp - $(THREADED)/study.csv
