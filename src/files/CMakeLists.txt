kite_sources(kite_scene
    Image.cpp MapFile.cpp Netpbm.cpp PlanReader.cpp PlanWriter.cpp SceneReader.cpp SceneWriter.cpp Text.cpp Values.cpp
    Yaml.cpp YamlTables.cpp YamlTree.cpp)

# Maps' images. stb could read PNG too, but not row by row, and so not the largest maps in colour.
find_package(PNG REQUIRED)
find_path(STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)
find_library(STB_LIBRARY stb REQUIRED)
target_include_directories(kite_scene SYSTEM PRIVATE ${STB_INCLUDE_DIR} ${PNG_INCLUDE_DIRS})
target_link_libraries(kite_scene PRIVATE ${PNG_LIBRARIES} ${STB_LIBRARY})
