kite_add_test(support SOURCES SupportTest.cpp LIBRARIES kite::kite)
