foreach(layer support bundle extend geometry team repair samplers)
    add_subdirectory(${layer})
endforeach()
