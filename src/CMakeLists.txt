# The core's objects stand apart from the library so that tests can reach what it does not export.
add_library(kite_objects OBJECT)
target_include_directories(kite_objects PUBLIC ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(kite_objects SYSTEM PRIVATE ${FLANN_INCLUDE_DIR})
target_link_libraries(kite_objects PUBLIC ompl::ompl Threads::Threads hwy::hwy ${LZ4_LIBRARY})
add_subdirectory(support)
add_subdirectory(bundle)
add_subdirectory(extend)
add_subdirectory(team)
add_subdirectory(planners)

add_library(kite SHARED)
add_library(kite::kite ALIAS kite)
set_target_properties(kite PROPERTIES OUTPUT_NAME ompl_kite)
target_compile_features(kite PUBLIC cxx_std_17)
target_include_directories(kite PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(kite PUBLIC ompl::ompl PRIVATE kite_objects)

add_subdirectory(registry)
add_subdirectory(scene)
add_subdirectory(app)
add_subdirectory(run)
add_subdirectory(cli)
