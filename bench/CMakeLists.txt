# Benchmarks are built with the tests and never run by them. See docs/performance.md.
foreach(name console sieve mix)
    set(guest ${CMAKE_CURRENT_BINARY_DIR}/${name}.bin)
    assemble(${guest} ${CMAKE_CURRENT_SOURCE_DIR}/${name}.z80 bin decimal.inc)
    list(APPEND guests ${guest})
endforeach()
add_custom_target(bench-guests DEPENDS ${guests})

add_executable(bench-cpu cpu.c ${PROJECT_SOURCE_DIR}/tests/support/reference_z80.c)
add_executable(bench-z80ex z80ex_run.c)
add_executable(bench-race race.c)
target_link_libraries(bench-cpu libpxemu ${Z80EX})
target_link_libraries(bench-z80ex ${Z80EX})

add_custom_target(benchmarks DEPENDS pxemu)
foreach(program bench-cpu bench-z80ex bench-race)
    target_compile_options(${program} PRIVATE -O2)
    target_compile_definitions(${program} PRIVATE GUESTS_FOLDER="${CMAKE_CURRENT_BINARY_DIR}"
                                                  $<$<CONFIG:Release>:PXEMU_RELEASE>)
    set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    add_dependencies(${program} bench-guests)
    add_dependencies(benchmarks ${program})
endforeach()
