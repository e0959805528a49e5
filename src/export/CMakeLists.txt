kite_sources(kite_scene Export.cpp Spline.cpp)
