# yaml-cpp's target has had a namespace since 0.8.
find_package(yaml-cpp REQUIRED)
if(TARGET yaml-cpp::yaml-cpp)
    set(yaml_cpp_target yaml-cpp::yaml-cpp)
else()
    set(yaml_cpp_target yaml-cpp)
endif()

add_library(kite_scene SHARED
    Dynamics.cpp
    Feasibility.cpp
    Floor.cpp
    Generate.cpp
    ModelChecker.cpp
    ModelGoal.cpp
    ModelSpace.cpp
    ObstacleGrid.cpp
    PlanReader.cpp
    PlanWriter.cpp
    RobotModel.cpp
    Scene.cpp
    SceneReader.cpp
    SceneWriter.cpp
    Systems.cpp
    Text.cpp
    Yaml.cpp
    YamlTables.cpp
    YamlTree.cpp)
add_library(kite::scene ALIAS kite_scene)
set_target_properties(kite_scene PROPERTIES OUTPUT_NAME ompl_kite_scene EXPORT_NAME scene)
target_include_directories(kite_scene PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(kite_scene PUBLIC kite::kite PRIVATE ${yaml_cpp_target})
