UNIT_TESTS += \
	tests/analysis/endemic tests/analysis/reference tests/analysis/reproduction \
	tests/analysis/stability
EXTRA_DIST += tests/analysis/zoo.h
