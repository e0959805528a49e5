kite_sources(kite_objects ExtendOptions.cpp Extender.cpp GoalSurvey.cpp ScalarKernels.cpp)
if(hwy_FOUND)
    # Highway includes this file again for each instruction set, so it stays a unit of its own.
    target_sources(kite_objects PRIVATE VectorKernels.cpp)
    target_link_libraries(kite_objects PUBLIC hwy::hwy)
else()
    target_sources(kite_objects PRIVATE NoVectorKernels.cpp)
endif()
