kite_sources(kite_objects DistanceMap.cpp OccupancyMap.cpp Polygon.cpp Shape.cpp)
kite_sources(kite_scene ObstacleGrid.cpp)
