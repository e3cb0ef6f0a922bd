# Run by CPack on the files that it is about to pack: Debian compresses manual pages, and wants a
# changelog and the licence under the name copyright.
if(NOT CPACK_GENERATOR STREQUAL DEB)
    return()
endif()
set(share ${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share)
set(changelog ${share}/doc/pxemu/changelog)
string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${changelog} "pxemu (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium\n\n"
                        "  * Packed from the sources, whose history is in their git log.\n\n"
                        " -- ${CPACK_PACKAGE_CONTACT}  ${now}\n")
file(GLOB pages ${share}/man/man1/*.1)
execute_process(COMMAND gzip -9n ${changelog} ${pages} COMMAND_ERROR_IS_FATAL ANY)
configure_file(${share}/doc/pxemu/LICENSE ${share}/doc/pxemu/copyright COPYONLY)

# Whatever the umask is.
execute_process(COMMAND chmod -R u=rwX,go=rX ${CPACK_TEMPORARY_DIRECTORY} COMMAND_ERROR_IS_FATAL ANY)
