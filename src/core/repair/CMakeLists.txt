kite_sources(kite_objects Contacts.cpp Knots.cpp MultipleShooting.cpp Riccati.cpp Sketch.cpp TangentSpace.cpp)
