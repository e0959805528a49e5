kite_sources(kite_objects
    GuidedSearch.cpp Heuristic.cpp JointSearch.cpp Lander.cpp NearestNodes.cpp Repairer.cpp RrtSampler.cpp RrtSearch.cpp
    Smoother.cpp TimedRollout.cpp Tree.cpp WorkerPool.cpp)
