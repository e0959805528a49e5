kite_sources(kite_scene
    PlanReader.cpp PlanWriter.cpp SceneReader.cpp SceneWriter.cpp Text.cpp Yaml.cpp YamlTables.cpp YamlTree.cpp)
