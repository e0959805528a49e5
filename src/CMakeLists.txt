# The core's objects stand apart from the library so that tests can reach what it does not export.
add_library(kite_objects OBJECT)
target_include_directories(kite_objects PUBLIC ${PROJECT_SOURCE_DIR}/include ${KITE_PARTS})
target_include_directories(kite_objects SYSTEM PRIVATE ${FLANN_INCLUDE_DIR})
target_link_libraries(kite_objects PUBLIC ompl::ompl Threads::Threads ${LZ4_LIBRARY})

add_library(kite SHARED)
add_library(kite::kite ALIAS kite)
set_target_properties(kite PROPERTIES OUTPUT_NAME ompl_kite)
target_compile_features(kite PUBLIC cxx_std_17)
target_include_directories(kite PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(kite PUBLIC ompl::ompl PRIVATE kite_objects)

add_library(kite_scene SHARED)
add_library(kite::scene ALIAS kite_scene)
set_target_properties(kite_scene PROPERTIES OUTPUT_NAME ompl_kite_scene EXPORT_NAME scene)
target_include_directories(kite_scene PRIVATE ${KITE_PARTS})
target_link_libraries(kite_scene PUBLIC kite::kite PRIVATE ${KITE_YAML_CPP})

# The scene library's generators and exporters, which need less optimization than the rest.
add_library(kite_scene_tools OBJECT)
target_include_directories(kite_scene_tools PRIVATE ${PROJECT_SOURCE_DIR}/include ${KITE_PARTS})
target_link_libraries(kite_scene_tools PRIVATE ompl::ompl ${KITE_YAML_CPP})
target_link_libraries(kite_scene PRIVATE kite_scene_tools)

foreach(part IN LISTS KITE_PARTS)
    add_subdirectory(${part})
endforeach()

kite_share_headers(kite_objects kite_scene kite_app)

# No search runs in their own sources, and they compile in half the time this way.
foreach(target kite kite_scene_tools kite_view kite_bench kite_command)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
