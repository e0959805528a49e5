kite_add_test(bench SOURCES BenchTest.cpp LIBRARIES kite_bench)
kite_add_python_test(bench sweep_test)
