# ASan and UBSan, linked so that the thousands of processes that the tests start are quick to start.
include(CheckLinkerFlag)
set(SANITIZERS -fsanitize=address,undefined)
add_compile_definitions(PXEMU_SANITIZE)

# The sanitizers' reports need only line numbers, which are quicker to compile and link.
add_compile_options(-O1 $<IF:$<CONFIG:Debug>,-g,-g1> ${SANITIZERS} -fno-sanitize-recover=all)

# A movable program relocates over 100,000 pointers in the sanitizers' tables at each start.
add_link_options(${SANITIZERS} -no-pie)

# As shared libraries, gcc's two runtimes each have 6 MB of the same tables, which the leak check
# reads at each exit. Linked in, they share one copy, as clang's do.
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    add_link_options(-static-libasan -static-libubsan)
endif()

check_linker_flag(C -fuse-ld=gold HAS_GOLD)
if(HAS_GOLD)
    add_link_options(-fuse-ld=gold)
endif()
