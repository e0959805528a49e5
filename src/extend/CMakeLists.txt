kite_sources(kite_objects ExtendOptions.cpp Extender.cpp GoalSurvey.cpp ScalarKernels.cpp)
# Highway includes this file again for each instruction set, so it stays a unit of its own.
target_sources(kite_objects PRIVATE VectorKernels.cpp)
