kite_add_test(support SOURCES SupportTest.cpp LIBRARIES kite::kite)
target_compile_options(test_support PRIVATE -O0)
