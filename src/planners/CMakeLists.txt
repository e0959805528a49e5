kite_sources(kite_objects
    Attempt.cpp CrowdSearch.cpp FirstPlan.cpp JointRRT.cpp KCBS.cpp LNS.cpp LowLevel.cpp PartialPlan.cpp PlanReplay.cpp
    Prioritized.cpp Simplify.cpp TeamPlanner.cpp TeamRun.cpp TeamSetup.cpp)
