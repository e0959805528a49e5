kite_sources(kite_objects ContactProbe.cpp Guesser.cpp QuadraticProgram.cpp Schedule.cpp Shooting.cpp TrajectoryOptimizer.cpp)
