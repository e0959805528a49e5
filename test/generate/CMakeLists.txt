kite_add_test(generate SOURCES GenerateTest.cpp ImportTest.cpp LIBRARIES kite::scene)
