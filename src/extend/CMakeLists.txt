target_sources(kite_objects PRIVATE
    Compass.cpp ExtendOptions.cpp Extender.cpp GoalSurvey.cpp Guide.cpp Install.cpp Samplers.cpp ScalarKernels.cpp
    VectorKernels.cpp)
