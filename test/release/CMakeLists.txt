# What the releases promised. Change none of it to make a test pass.
kite_add_python_test(release release_test)
kite_add_python_test(release compare_test)
kite_add_python_test(release abi_test)

# Package.WorksOutsideTheTreeAfterBeingMoved builds and runs the programs. These targets give the linters their commands.
add_library(released_program OBJECT EXCLUDE_FROM_ALL program/Released.cpp)
target_link_libraries(released_program PRIVATE kite::scene kite::app)
add_library(second_program OBJECT EXCLUDE_FROM_ALL program/Second.cpp)
target_link_libraries(second_program PRIVATE kite::scene)
