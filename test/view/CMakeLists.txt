kite_add_test(view SOURCES ViewTest.cpp LIBRARIES kite_view)

# kite_add_python_test(LABEL NAME VARIABLE=VALUE...) runs NAME.py, which finds the command in the variable KITE.
find_program(KITE_PYTHON python3)
function(kite_add_python_test label name)
    if(KITE_PYTHON)
        add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E env KITE=$<TARGET_FILE:kite_command>
            HAS_MESHES=$<$<BOOL:${KITE_MESHES}>:1> ${ARGN} ${KITE_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}.py -v)
        set_tests_properties(${name} PROPERTIES LABELS ${label})
    else()
        message(STATUS "Python 3 was not found: ${name} will not run")
    endif()
endfunction()

find_program(KITE_CHROMIUM NAMES chromium chromium-browser google-chrome)
if(KITE_CHROMIUM)
    kite_add_python_test(view page_test CHROMIUM=${KITE_CHROMIUM} HAS_THREE=$<$<BOOL:${KITE_THREE_DIR}>:1>)
else()
    message(STATUS "Chromium was not found: page_test will not run")
endif()
