# cmake -DOUTPUT=file.cpp -DNAME=space::NAME -DFILES=a|b -P Embed.cmake
# Writes a source that defines the std::string_view NAME as the text of the files, one after the other.
string(REPLACE "|" ";" FILES "${FILES}")
string(REGEX MATCH "(.*)::(.*)" NAME "${NAME}")
set(source "#include <string_view>\nusing namespace std::string_view_literals;\nnamespace ${CMAKE_MATCH_1}\n{\n")
string(APPEND source "extern const std::string_view ${CMAKE_MATCH_2} = R\"embedded(")
foreach(file IN LISTS FILES)
    file(READ "${file}" content)
    string(APPEND source "${content}\n")
endforeach()
file(WRITE "${OUTPUT}" "${source})embedded\"sv;\n}\n")
