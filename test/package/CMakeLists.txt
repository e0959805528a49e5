# An outside program would need the sanitizers' flags too.
if(NOT KITE_SANITIZE)
    add_test(NAME Package.WorksOutsideTheTreeAfterBeingMoved
        COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed.sh ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR}
            -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} -Dompl_DIR=${ompl_DIR} -DCMAKE_BUILD_TYPE=None)
endif()

if(KITE_DEMOS)
    foreach(name kinematic_car dynamic_car blimp quadrotor)
        add_test(NAME Demo.${name} COMMAND demo_${name})
    endforeach()
    add_test(NAME Demo.benchmark COMMAND demo_kinematic_car --benchmark 1 10)
    set_tests_properties(Demo.benchmark PROPERTIES PASS_REGULAR_EXPRESSION "control::RRT +100%.*kite::RRT +100%.*Wrote")
    add_test(NAME Demo.fleet COMMAND demo_fleet ${PROJECT_SOURCE_DIR}/demos/scenes/errands.yaml)
    foreach(name swap corridor warehouse drones30)
        add_test(NAME Demo.team_${name} COMMAND demo_team ${PROJECT_SOURCE_DIR}/demos/scenes/${name}.yaml)
    endforeach()
endif()
