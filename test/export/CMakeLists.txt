kite_add_test(export SOURCES ExportTest.cpp LIBRARIES kite::scene kite_test_command)
