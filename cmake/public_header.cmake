# Writes OUTPUT, the header SOURCE as it is installed: fit for C++ too, and with no path or guard that
# an embedder's own headers might have.
file(READ ${SOURCE} text)
string(REPLACE "#include \"base/" "#include \"pxemu/" text "${text}")
string(REPLACE "#include \"machine/" "#include \"" text "${text}")
string(REGEX REPLACE "(#ifndef|#define) (BASE|MACHINE)_" "\\1 PXEMU_\\2_" text "${text}")
string(REPLACE "[static " "[" text "${text}")
if(NOT text MATCHES "^(.*\n#include [^\n]*\n)(.*\n)#endif\n$")
    message(FATAL_ERROR "${SOURCE} must have an #include, and end with the #endif of its guard")
endif()
file(WRITE ${OUTPUT} "${CMAKE_MATCH_1}\n#ifdef __cplusplus\nextern \"C\" {\n#endif\n"
                     "${CMAKE_MATCH_2}#ifdef __cplusplus\n}\n#endif\n\n#endif\n")
