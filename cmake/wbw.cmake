# Assembles the boot bank of the wbw model and embeds it in the core. Run as a script, it writes the
# C of OUTPUT from IMAGE, in which the proxy is at its own address.
if(CMAKE_SCRIPT_MODE_FILE)
    file(READ ${IMAGE} start LIMIT 256 HEX)
    file(READ ${IMAGE} proxy OFFSET 65024 HEX)
    string(REGEX REPLACE "(..)" "0x\\1," start "${start}")
    string(REGEX REPLACE "(..)" "0x\\1," proxy "${proxy}")
    file(WRITE ${OUTPUT} "#include \"machine/firmware.h\"\n#include \"wbw/wbw.h\"\n"
                         "static const uint8_t rom[OS_ROM_SIZE] = {${start}\n[PROXY_IMAGE] = ${proxy}};\n"
                         "const struct firmware wbw_firmware = {rom, NULL};\n")
    return()
endif()

function(add_wbw_firmware)
    set(MODEL wbw)
    set(roms ${PROJECT_BINARY_DIR}/roms/wbw)
    set(output ${PROJECT_BINARY_DIR}/generated/wbw_firmware.c)
    file(MAKE_DIRECTORY ${roms})
    add_custom_command(OUTPUT ${roms}/symbols.inc
                       COMMAND ${CMAKE_C_COMPILER} -E -P -x c -I ${PROJECT_SOURCE_DIR}
                               ${PROJECT_SOURCE_DIR}/roms/wbw/symbols.in -o ${roms}/symbols.inc
                       DEPENDS roms/wbw/symbols.in wbw/firmware.def
                       VERBATIM)
    assemble(${roms}/wbw.bin ${PROJECT_SOURCE_DIR}/roms/wbw/wbw.z80 bin ${roms}/symbols.inc
             ${PROJECT_SOURCE_DIR}/roms/macros.inc)
    add_custom_command(OUTPUT ${output}
                       COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DIMAGE=${roms}/wbw.bin
                               -P ${PROJECT_SOURCE_DIR}/cmake/wbw.cmake
                       DEPENDS ${roms}/wbw.bin cmake/wbw.cmake
                       VERBATIM)
    target_sources(libpxemu PRIVATE ${output})
endfunction()

add_wbw_firmware()
