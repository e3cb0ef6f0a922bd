# Run by CPack on the files that it is about to pack: Debian compresses manual pages, and looks for
# the licence under the name copyright.
if(NOT CPACK_GENERATOR STREQUAL DEB)
    return()
endif()
set(share ${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share)
file(GLOB pages ${share}/man/man1/*.1)
execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
configure_file(${share}/doc/pxemu/LICENSE ${share}/doc/pxemu/copyright COPYONLY)
