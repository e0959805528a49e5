add_library(example_plugin MODULE ${PROJECT_SOURCE_DIR}/plugins/example/GreedyTree.cpp)
target_link_libraries(example_plugin PRIVATE kite::kite)
set_target_properties(example_plugin PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/example)

kite_add_test(registry SOURCES RegistryTest.cpp LIBRARIES kite::app kite_test_command)
add_dependencies(test_registry example_plugin)
target_compile_definitions(test_registry PRIVATE
    KITE_EXAMPLE_PLUGIN="$<TARGET_FILE:example_plugin>" KITE_BAD_PLUGINS="${CMAKE_CURRENT_BINARY_DIR}/bad"
    KITE_SONAME="$<TARGET_SONAME_FILE_NAME:kite>")

foreach(fault OLD FOREIGN UNBOUND DUPLICATE)
    add_library(bad_plugin_${fault} MODULE Modules.cpp)
    target_compile_definitions(bad_plugin_${fault} PRIVATE ${fault})
    target_compile_options(bad_plugin_${fault} PRIVATE -O0)
    target_link_libraries(bad_plugin_${fault} PRIVATE kite::kite)
    set_target_properties(bad_plugin_${fault} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/bad)
    add_dependencies(test_registry bad_plugin_${fault})
endforeach()
