# A plugin to copy. Build it with `cmake -S . -B build && cmake --build build`, then:
#     KITE_PLUGIN_PATH=build kite planners example::GreedyTree
cmake_minimum_required(VERSION 3.16)
project(greedy_tree CXX)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()
find_package(ompl_kite REQUIRED)
add_library(greedy_tree MODULE GreedyTree.cpp)
target_link_libraries(greedy_tree PRIVATE kite::kite)
