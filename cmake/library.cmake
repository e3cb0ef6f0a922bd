# libpxemu as it is installed: the archive, the headers and the pkg-config file, made in STAGE.

# The core is linked into one object, in which only the names that start with pxemu_ stay global, so
# that no other can clash with an embedder's. The helpers that the headers declare are added again as
# objects of their own, which the linker takes only for a program that calls them.
set(sealed ${STAGE}/core.o)
add_custom_command(OUTPUT ${sealed}
                   COMMAND ${CMAKE_LINKER} -r --whole-archive $<TARGET_FILE:libpxemu> -o ${sealed}
                   COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=pxemu_* ${sealed}
                   DEPENDS libpxemu
                   VERBATIM)
add_library(public_library STATIC ${sealed} base/bytes.c base/error.c)
set_target_properties(public_library PROPERTIES OUTPUT_NAME pxemu ARCHIVE_OUTPUT_DIRECTORY ${STAGE})
add_dependencies(programs public_library)
install(TARGETS public_library ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR})

# install_header(SOURCE FOLDER), where FOLDER lies in the include folder.
function(install_header source folder)
    get_filename_component(name ${source} NAME)
    set(output ${STAGE}/include/${folder}/${name})
    add_custom_command(OUTPUT ${output}
                       COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}/${source}
                               -DOUTPUT=${output} -P ${PROJECT_SOURCE_DIR}/cmake/public_header.cmake
                       DEPENDS ${source} cmake/public_header.cmake
                       VERBATIM)
    target_sources(public_library PRIVATE ${output})
    install(FILES ${output} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/${folder})
endfunction()

file(GLOB public_headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} machine/pxemu*.h)
foreach(header ${public_headers})
    install_header(${header} "")
endforeach()
install_header(base/bytes.h pxemu)
install_header(base/error.h pxemu)

# Its paths start from its own folder, so the prefix may be chosen, or moved, after the build.
file(RELATIVE_PATH LIB_TO_INCLUDE ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(packaging/pxemu.pc.in ${STAGE}/pxemu.pc @ONLY)
install(FILES ${STAGE}/pxemu.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

add_executable(embed EXCLUDE_FROM_ALL examples/embed.c)
target_include_directories(embed PRIVATE machine)
target_link_libraries(embed libpxemu)
