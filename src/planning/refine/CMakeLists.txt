kite_sources(kite_objects ContactProbe.cpp Guesser.cpp LeastSquares.cpp QuadraticProgram.cpp Schedule.cpp Shooting.cpp TrajectoryOptimizer.cpp)
