target_sources(kite_objects PRIVATE Files.cpp Names.cpp Parameter.cpp)
