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

# Ubuntu's chromium is a stub for a snap, which may be absent, and does not run in a container.
set(browser "")
foreach(name ${KITE_CHROMIUM} chromium chromium-browser google-chrome)
    unset(candidate CACHE)
    find_program(candidate ${name})
    if(candidate AND NOT browser)
        execute_process(COMMAND ${candidate} --version
            RESULT_VARIABLE failed OUTPUT_VARIABLE version ERROR_QUIET TIMEOUT 60)
        if(NOT failed AND version MATCHES "[0-9]+\\.[0-9]+")
            set(browser ${candidate})
        endif()
    endif()
endforeach()
unset(candidate CACHE)
if(browser)
    kite_add_python_test(view page_test CHROMIUM=${browser} HAS_THREE=$<$<BOOL:${KITE_THREE_DIR}>:1>)
else()
    message(STATUS "No Chromium that runs was found: page_test will not run")
endif()
