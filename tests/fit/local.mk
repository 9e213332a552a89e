UNIT_TESTS += tests/fit/least_squares tests/fit/reading tests/fit/estimates
SYSTEM_TESTS += tests/fit/command
EXTRA_DIST += tests/fit/example.h bench/fit.py
