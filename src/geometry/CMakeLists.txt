kite_sources(kite_objects Shape.cpp)
kite_sources(kite_scene ObstacleGrid.cpp)
