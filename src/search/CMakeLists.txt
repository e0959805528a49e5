kite_sources(kite_objects
    GuidedSearch.cpp Heuristic.cpp JointSearch.cpp NearestNodes.cpp RrtSampler.cpp RrtSearch.cpp TimedRollout.cpp
    Tree.cpp WorkerPool.cpp)
