target_sources(kite_objects PRIVATE
    Context.cpp Destination.cpp Explorer.cpp FreeSpace.cpp Funnel.cpp GoalField.cpp GuidedSearch.cpp Improve.cpp JointRRT.cpp JointSearch.cpp
    KCBS.cpp LNS.cpp Mover.cpp NearestNodes.cpp PathSearch.cpp Pilot.cpp Placement.cpp Prioritized.cpp RrtSearch.cpp
    TeamPlanner.cpp TeamSetup.cpp Tree.cpp)
