UNIT_TESTS += \
	tests/model/expressions tests/model/loading
