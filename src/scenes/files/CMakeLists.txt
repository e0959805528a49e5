kite_sources(kite_scene
    Bmp.cpp Image.cpp JsonAsYaml.cpp Legend.cpp MapFile.cpp Netpbm.cpp PlanReader.cpp PlanWriter.cpp SceneReader.cpp
    SceneWriter.cpp Text.cpp Values.cpp Yaml.cpp YamlTables.cpp YamlTree.cpp)

# By its paths, as an imported target is not seen from the folder that makes kite_scene.
find_package(PNG REQUIRED)
target_include_directories(kite_scene SYSTEM PRIVATE ${PNG_INCLUDE_DIRS})
target_link_libraries(kite_scene PRIVATE ${PNG_LIBRARIES})
