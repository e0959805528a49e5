# kite_add_fuzzer(NAME SOURCE LIBRARIES ... SEEDS ...) builds build/test/bin/fuzz_NAME, and starts its corpus,
# build/test/fuzz/NAME, with the files that SEEDS match. Without KITE_FUZZ it only compiles the source.
function(kite_add_fuzzer name source)
    cmake_parse_arguments(ARG "" "" "LIBRARIES;SEEDS" ${ARGN})
    if(KITE_FUZZ)
        add_executable(fuzz_${name} ${source})
        set_target_properties(fuzz_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
        list(TRANSFORM ARG_SEEDS PREPEND ${PROJECT_SOURCE_DIR}/)
        file(GLOB seeds ${ARG_SEEDS})
        file(COPY ${seeds} DESTINATION ${name})
    else()
        add_library(fuzz_${name} OBJECT ${source})
        target_compile_options(fuzz_${name} PRIVATE -O0)
    endif()
    target_compile_definitions(fuzz_${name} PRIVATE
        KITE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" KITE_MESH_DIR="${CMAKE_CURRENT_BINARY_DIR}/meshes")
    target_include_directories(fuzz_${name} PRIVATE ${KITE_PARTS})
    target_link_libraries(fuzz_${name} PRIVATE ${ARG_LIBRARIES})
endfunction()

kite_add_fuzzer(scene FuzzScene.cpp LIBRARIES kite::scene
    SEEDS test/files/format1/scene.yaml demos/scenes/car.yaml demos/scenes/trailers.yaml test/fuzz/seeds/scene*)
kite_add_fuzzer(plan FuzzPlan.cpp LIBRARIES kite::scene SEEDS test/files/format1/plan.yaml test/fuzz/seeds/plan*)
kite_add_fuzzer(image FuzzImage.cpp LIBRARIES kite::scene SEEDS test/fuzz/seeds/image*)
kite_add_fuzzer(import FuzzImport.cpp LIBRARIES kite::scene SEEDS test/fuzz/seeds/import*)
kite_add_fuzzer(bundle FuzzBundle.cpp LIBRARIES kite_objects SEEDS test/bundle/format1.bundle)
kite_add_fuzzer(cfg FuzzCfg.cpp LIBRARIES kite::app SEEDS demos/problems/*.cfg)
file(COPY ${PROJECT_SOURCE_DIR}/demos/problems/ DESTINATION meshes FILES_MATCHING PATTERN *.dae)
