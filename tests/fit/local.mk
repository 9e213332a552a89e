UNIT_TESTS += tests/fit/least_squares tests/fit/reading tests/fit/estimates
EXTRA_DIST += tests/fit/example.h
