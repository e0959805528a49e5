# What the first release promised. Change none of it to make a test pass.
kite_add_python_test(release release_test)

# Package.WorksOutsideTheTreeAfterBeingMoved builds and runs the program. This target gives the linters its command.
add_library(released_program OBJECT EXCLUDE_FROM_ALL program/Released.cpp)
target_link_libraries(released_program PRIVATE kite::scene kite::app)
