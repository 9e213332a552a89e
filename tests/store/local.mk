UNIT_TESTS += tests/store/result
