foreach(layer refine guidance search lattice fleet planners registry)
    add_subdirectory(${layer})
endforeach()
