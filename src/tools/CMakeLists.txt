foreach(layer run view bench cli)
    add_subdirectory(${layer})
endforeach()
