SYSTEM_TESTS += tests/product/bundled tests/product/usage
