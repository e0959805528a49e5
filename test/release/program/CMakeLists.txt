cmake_minimum_required(VERSION 3.16)
project(released CXX)
find_package(ompl_kite 0.1 REQUIRED)

add_executable(released Released.cpp)
target_link_libraries(released PRIVATE kite::kite kite::scene kite::app)
add_custom_command(TARGET released POST_BUILD COMMAND kite::command --version)

add_executable(second Second.cpp)
target_link_libraries(second PRIVATE kite::kite kite::scene)
