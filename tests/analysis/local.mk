UNIT_TESTS += tests/analysis/reference
