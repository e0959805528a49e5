kite_sources(kite_scene_tools Export.cpp Peaks.cpp Spline.cpp)
