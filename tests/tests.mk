# Building and running the tests and the checks of style.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

$(UNIT_TESTS): %: %.o $(INTERNAL)
	@$(CC) $(LINK) -lcmocka $(TOOL_LIBS)

.PHONY: check check-unit
check-unit: $(UNIT_TESTS)
	@set -e; for test in $^; do $$test; done

check: all check-unit
	SCCE_BIN=$(BIN) SCCE_BUILD=$(BUILD) $(PYTHON) -m pytest -q tests $(PYTEST_FLAGS)
