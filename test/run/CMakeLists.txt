kite_add_test(run SOURCES RunTest.cpp LIBRARIES kite_run kite::scene)
