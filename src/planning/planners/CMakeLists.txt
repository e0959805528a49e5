kite_sources(kite_objects
    Attempt.cpp Bundles.cpp Escalation.cpp FirstPlan.cpp Fleet.cpp JointRRT.cpp KCBS.cpp LNS.cpp LowLevel.cpp
    PartialPlan.cpp PlanReplay.cpp Prioritized.cpp Simplify.cpp StopsSearch.cpp TeamPlanner.cpp TeamRun.cpp TeamSetup.cpp)
