# Each tests/unit/test_NAME.c is one cmocka program, linked with tests/support/ and the library.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
SUPPORT_OBJECTS := $(call objects,$(wildcard tests/support/*.c))

$(BUILD)/tests/%.o: BASE_FLAGS += -Itests $(CMOCKA_CFLAGS)

$(BUILD)/libsupport.a: $(SUPPORT_OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(BUILD)/libsupport.a $(BUILD)/libquench.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) $(CMOCKA_LIBS)

.PHONY: unit-tests
unit-tests: $(UNIT_TESTS)
