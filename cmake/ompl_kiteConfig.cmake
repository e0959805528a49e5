# Gives the targets kite::kite, kite::scene and kite::app, and the program kite::command.
include(CMakeFindDependencyMacro)
find_dependency(ompl)
include(${CMAKE_CURRENT_LIST_DIR}/OmplTarget.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/ompl_kiteTargets.cmake)
