UNIT_TESTS += \
	tests/study/jobs
