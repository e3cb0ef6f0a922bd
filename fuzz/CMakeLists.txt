# The fuzz targets. tests/fuzz/ runs them for a moment, and run.sh under libFuzzer.
if(NOT TARGET skins)
    return()
endif()
file(GLOB fuzz_sources CONFIGURE_DEPENDS *.c)
list(FILTER fuzz_sources EXCLUDE REGEX "/(libfuzzer|guests_main)\\.c$")
add_library(fuzz OBJECT ${fuzz_sources})
target_link_libraries(fuzz PUBLIC app skins)
foreach(name open openat renameat unlinkat scandir
             tape_audio_play tape_audio_record tape_audio_recorded tape_audio_content)
    target_link_options(fuzz PUBLIC LINKER:--wrap=${name})
endforeach()

add_executable(fuzz-guests guests_main.c)
target_link_libraries(fuzz-guests fuzz)

if(CMAKE_C_FLAGS MATCHES fuzzer-no-link)
    add_executable(fuzzer libfuzzer.c)
    target_link_libraries(fuzzer fuzz)
    target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)

    # Which instructions a guest runs is no guide to a parser, and tracing them is slow.
    file(GLOB unguided ${PROJECT_SOURCE_DIR}/cpu/z80*.c)
    set_source_files_properties(${unguided} ${fuzz_sources} DIRECTORY ${PROJECT_SOURCE_DIR} .
                                PROPERTIES COMPILE_OPTIONS -fno-sanitize=fuzzer-no-link)

    # With UBSan too, clang takes minutes over each copy of the core. The quick test has both.
    set_source_files_properties(${unguided} DIRECTORY ${PROJECT_SOURCE_DIR}
                                PROPERTIES COMPILE_OPTIONS -fno-sanitize=fuzzer-no-link,undefined)
else()
    # So that the lint sees it.
    add_library(fuzzer OBJECT libfuzzer.c)
endif()
