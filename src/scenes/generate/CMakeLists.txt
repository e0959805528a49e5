kite_sources(kite_scene_tools ConnectedLayout.cpp Floors.cpp Generate.cpp Import.cpp Parking.cpp)
