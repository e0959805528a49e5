# kite_embed(TARGET NAME FILE...) defines the std::string_view NAME in the target, as the text of the files.
function(kite_embed target name)
    string(MAKE_C_IDENTIFIER ${name} stem)
    set(output ${CMAKE_CURRENT_BINARY_DIR}/${stem}.cpp)
    set(script ${PROJECT_SOURCE_DIR}/src/tools/view/Embed.cmake)
    list(JOIN ARGN "|" files)
    add_custom_command(OUTPUT ${output} DEPENDS ${ARGN} ${script} VERBATIM
        COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DNAME=${name} "-DFILES=${files}" -P ${script}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    target_sources(${target} PRIVATE ${output})
endfunction()

add_library(kite_view STATIC)
kite_sources(kite_view
    BundlePicture.cpp Drawing.cpp MapImage.cpp Markup.cpp MeshDrawing.cpp Outline.cpp Page.cpp Picture.cpp RotorCross.cpp View.cpp)
target_include_directories(kite_view PUBLIC ${KITE_PARTS})
find_package(PNG REQUIRED)
target_link_libraries(kite_view PUBLIC kite::scene PRIVATE kite::app PNG::PNG)

kite_embed(kite_view kite::view::asset::PAGE web/page.html)
kite_embed(kite_view kite::view::asset::STYLE web/page.css)
kite_embed(kite_view kite::view::asset::SCRIPT
    web/plan.js web/flat.js web/space.js web/panel.js web/throughput.js web/marks.js web/player.js)

find_path(KITE_THREE_DIR examples/js/controls/OrbitControls.js PATH_SUFFIXES share/javascript/three
    DOC "The three.js package, for 3D pages")
if(EXISTS "${KITE_THREE_DIR}/build/three.min.js")
    set(three ${KITE_THREE_DIR}/build/three.min.js ${KITE_THREE_DIR}/examples/js/controls/OrbitControls.js)
else()
    set(three "")
    message(STATUS "three.js (libjs-three) was not found: pages will show 3D scenes from above")
endif()
kite_embed(kite_view kite::view::asset::THREE ${three})
