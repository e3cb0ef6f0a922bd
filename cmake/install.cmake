# What `cmake --install` puts in place, and CPack packs. Files that are made for it lie in STAGE.
include(GNUInstallDirs)
set(STAGE ${PROJECT_BINARY_DIR}/stage)
file(MAKE_DIRECTORY ${STAGE})

install(TARGETS pxemu)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC
        PATTERN *.sh PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                                 WORLD_READ WORLD_EXECUTE)
install(FILES packaging/completion.bash RENAME pxemu
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

add_custom_command(OUTPUT ${STAGE}/pxemu.1
                   COMMAND sh ${PROJECT_SOURCE_DIR}/packaging/manual.sh $<TARGET_FILE:pxemu>
                           ${STAGE}/pxemu.1
                   DEPENDS pxemu packaging/manual.sh packaging/manual.awk
                   VERBATIM)
add_custom_target(manual ALL DEPENDS ${STAGE}/pxemu.1)
add_dependencies(programs manual)
install(FILES ${STAGE}/pxemu.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(NEEDS_TERMINAL true)
if(TARGET pxemu-window)
    set(NEEDS_TERMINAL false)
    install(TARGETS pxemu-window)
    install(FILES packaging/pxemu-window.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${skin_files} DESTINATION ${CMAKE_INSTALL_DATADIR}/pxemu/skins)
endif()
configure_file(packaging/pxemu.desktop.in ${STAGE}/pxemu.desktop @ONLY)
install(FILES ${STAGE}/pxemu.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES packaging/pxemu.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)

include(cmake/library.cmake)
include(cmake/deb.cmake)
