add_library(kite_app SHARED)
kite_sources(kite_app Ini.cpp MeshTeam.cpp PathFile.cpp ProblemFile.cpp Robots.cpp)
add_library(kite::app ALIAS kite_app)
set_target_properties(kite_app PROPERTIES OUTPUT_NAME ompl_kite_app)
target_include_directories(kite_app PRIVATE ${KITE_PARTS})
target_link_libraries(kite_app PUBLIC kite::kite PRIVATE kite::scene kite_modules)

if(KITE_MESHES)
    add_library(kite_meshes MODULE MeshModule.cpp)
    set_target_properties(kite_meshes PROPERTIES
        PREFIX "" OUTPUT_NAME meshes LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/ompl_kite
        INSTALL_RPATH "$ORIGIN/..")
    target_include_directories(kite_meshes PRIVATE ${KITE_PARTS})
    target_link_libraries(kite_meshes PRIVATE kite assimp::assimp fcl)
    add_dependencies(kite_app kite_meshes)
    install(TARGETS kite_meshes DESTINATION ${CMAKE_INSTALL_LIBDIR}/ompl_kite)
endif()
