add_library(kite_modules OBJECT Modules.cpp)
target_include_directories(kite_modules PUBLIC ${PROJECT_SOURCE_DIR}/include ${KITE_PARTS})
target_link_libraries(kite_modules PRIVATE ompl::ompl Boost::headers ${CMAKE_DL_LIBS})

kite_sources(kite_objects WithKite.cpp)
# Not in kite_objects, which tests link: the modules are found beside the file that holds this code.
kite_sources(kite Registry.cpp)
target_link_libraries(kite PRIVATE kite_modules)
