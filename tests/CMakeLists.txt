pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)
find_library(Z80EX NAMES libz80ex.a z80ex REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC libpxemu PkgConfig::CHECK ${Z80EX})
target_compile_definitions(test_support PUBLIC TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}"
                                               GUESTS_FOLDER="${CMAKE_CURRENT_BINARY_DIR}/guests"
                                               PXEMU_PROGRAM="${PROJECT_BINARY_DIR}/pxemu")

# guests/NAME.z80 becomes guests/NAME.com in the build folder.
file(GLOB guest_sources CONFIGURE_DEPENDS guests/*.z80)
file(GLOB guest_parts CONFIGURE_DEPENDS guests/*.inc)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/guests)
foreach(source ${guest_sources})
    get_filename_component(name ${source} NAME_WE)
    assemble(${CMAKE_CURRENT_BINARY_DIR}/guests/${name}.com ${source} bin ${guest_parts})
    list(APPEND guest_programs ${CMAKE_CURRENT_BINARY_DIR}/guests/${name}.com)
endforeach()
add_custom_target(guests DEPENDS ${guest_programs})
add_dependencies(test_support guests)

# These run a second time, with every machine that they make a PX-8.
set(on_both_models app.dialogs app.run app.script app.state bdos.ccp bdos.console bdos.directory bdos.errors
                   bdos.records bios.alarm bios.power bios.robustness machine.state roms.utilities_pip
                   roms.utilities_stat roms.utilities_submit workbench.commands workbench.rules)

# FOLDER/test_NAME.c is a Check suite, and FOLDER/test_NAME.sh drives the command line.
file(GLOB test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c */test_*.sh)
foreach(file ${test_files})
    string(REGEX REPLACE "/test_(.*)\\..*" ".\\1" name ${file})
    string(REGEX MATCH "^(skins|window|fuzz)" library ${name})
    if(library AND NOT TARGET window)
        add_test(NAME ${name} COMMAND bash -c "echo 'skipped: the window is not built'; exit 77")
    elseif(file MATCHES "\\.c$")
        add_executable(${name} ${file})
        target_link_libraries(${name} test_support app ${library})
        add_test(NAME ${name} COMMAND ${name})
    else()
        add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${file} ${PROJECT_BINARY_DIR})
    endif()
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 300)
    if(name IN_LIST on_both_models)
        if(file MATCHES "\\.c$")
            add_test(NAME ${name}.px8 COMMAND ${name})
        else()
            add_test(NAME ${name}.px8 COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${file} ${PROJECT_BINARY_DIR})
        endif()
        set_tests_properties(${name}.px8 PROPERTIES ENVIRONMENT TEST_MODEL=px8 SKIP_RETURN_CODE 77 TIMEOUT 300)
    endif()
endforeach()

# The longest start first, so that none is left to run alone at the end.
set_tests_properties(app.kill app.media_cpmtools app.serial app.term machine.state machine.state.px8
                     window.desktop window.events PROPERTIES COST 10)

add_test(NAME layers COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/layers.sh ${LAYERS} skins app)

add_subdirectory(${PROJECT_SOURCE_DIR}/bench ${PROJECT_BINARY_DIR}/bench)
add_subdirectory(${PROJECT_SOURCE_DIR}/fuzz ${PROJECT_BINARY_DIR}/fuzz)
