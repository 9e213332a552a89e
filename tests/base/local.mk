UNIT_TESTS += \
	tests/base/table tests/base/text
