kite_add_test(generate SOURCES GenerateTest.cpp LIBRARIES kite::scene)
