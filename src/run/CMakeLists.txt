add_library(kite_run STATIC Run.cpp Settings.cpp Solo.cpp)
target_include_directories(kite_run PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(kite_run PUBLIC kite::kite PRIVATE kite::app kite::scene)
add_dependencies(kite_run kite_plugins)
