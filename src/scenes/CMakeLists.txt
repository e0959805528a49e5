foreach(layer models files export generate app)
    add_subdirectory(${layer})
endforeach()
