# Assembles the OS ROM, the CCP and the utilities with pasmo, once for each model, and embeds them
# in the core.
find_program(PASMO pasmo REQUIRED)
set(MODEL px4) # that assemble() works for

# assemble(OUTPUT SOURCE FORMAT DEPENDENCY...). Labels that start with _ are local.
function(assemble output source format)
    get_filename_component(folder ${source} DIRECTORY)
    add_custom_command(OUTPUT ${output}
                       COMMAND ${PASMO} --alocal --${format} -I ${PROJECT_BINARY_DIR}/roms/${MODEL}
                               -I ${folder} -I ${folder}/${MODEL}
                               -I ${PROJECT_SOURCE_DIR}/roms ${source} ${output} ${output}.sym
                       DEPENDS ${source} ${ARGN}
                       VERBATIM)
endfunction()

file(GLOB shared_tables CONFIGURE_DEPENDS bdos/*.def bios/*.def devices/*.def)
file(GLOB ccp_parts CONFIGURE_DEPENDS roms/ccp/*.z80)
file(GLOB os_parts CONFIGURE_DEPENDS roms/os/*.z80 roms/macros.inc)
file(GLOB utility_sources CONFIGURE_DEPENDS roms/utilities/*.z80)
file(GLOB utility_parts CONFIGURE_DEPENDS roms/utilities/*.inc roms/utilities/*/*.inc)

function(add_firmware number)
    set(MODEL px${number})
    set(ROMS ${PROJECT_BINARY_DIR}/roms/${MODEL})
    file(MAKE_DIRECTORY ${ROMS})
    add_custom_command(OUTPUT ${ROMS}/symbols.inc
                       COMMAND ${CMAKE_C_COMPILER} -E -P -x c -I ${PROJECT_SOURCE_DIR} -DMODEL=${number}
                               ${PROJECT_SOURCE_DIR}/roms/symbols.in -o ${ROMS}/symbols.inc
                       DEPENDS ${PROJECT_SOURCE_DIR}/roms/symbols.in ${shared_tables}
                       VERBATIM)
    assemble(${ROMS}/ccp.prl ${PROJECT_SOURCE_DIR}/roms/ccp/ccp.z80 prl ${ROMS}/symbols.inc ${ccp_parts})
    assemble(${ROMS}/os.bin ${PROJECT_SOURCE_DIR}/roms/os/os.z80 bin ${ROMS}/ccp.prl ${os_parts})

    # Each roms/utilities/NAME.z80 becomes NAME.COM in the utility capsule; they share the .inc files.
    set(utilities)
    foreach(source ${utility_sources})
        get_filename_component(name ${source} NAME_WE)
        assemble(${ROMS}/${name}.com ${source} bin ${ROMS}/symbols.inc ${utility_parts})
        list(APPEND utilities ${ROMS}/${name}.com)
    endforeach()

    set(output ${PROJECT_BINARY_DIR}/generated/${MODEL}_firmware.c)
    add_custom_command(OUTPUT ${output}
                       COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DROMS=${ROMS} -DNAME=${MODEL}_firmware
                               "-DUTILITIES=${utilities}" -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
                       DEPENDS ${ROMS}/os.bin ${utilities} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
                       VERBATIM)
    target_sources(libpxemu PRIVATE ${output})
endfunction()

add_firmware(4)
add_firmware(8)
