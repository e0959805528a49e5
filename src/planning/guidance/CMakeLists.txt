kite_sources(kite_objects BackwardTree.cpp Diagnosis.cpp FreeSpace.cpp GoalField.cpp GoalProfile.cpp Guidance.cpp Passage.cpp)
