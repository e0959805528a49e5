kite_sources(kite_objects Files.cpp Names.cpp Parameter.cpp Spelling.cpp)
