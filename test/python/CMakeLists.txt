# The interpreter would need the sanitizers' run-time libraries loaded first.
if(KITE_PYTHON_PACKAGE AND NOT KITE_SANITIZE)
    # The one that the package was built for, which need not be the first on the path.
    get_directory_property(KITE_PYTHON DIRECTORY ${PROJECT_SOURCE_DIR}/python DEFINITION Python_EXECUTABLE)
    foreach(name package_test own_robot_test fleet_test flight_test process_test released_test)
        kite_add_python_test(python ${name}
            PYTHONPATH=${PROJECT_BINARY_DIR}/python XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/test/cache)
        # If Ctrl-C failed, its test would never end.
        set_tests_properties(${name} PROPERTIES TIMEOUT 600)
    endforeach()
endif()
