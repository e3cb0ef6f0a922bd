# `cpack` in the build folder makes a Debian package of all that is installed.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The pxemu authors <pxemu@example.invalid>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "emulator of Epson's PX-4 and PX-8 portable CP/M computers")
string(CONCAT CPACK_PACKAGE_DESCRIPTION
       "It brings its own firmware, so it needs no ROM dump. It shows the machine in\n"
       "a window or a terminal, runs CP/M programs as host commands, tests BIOS hook\n"
       "extensions by script, and boots RomWBW's disks. The library libpxemu puts a\n"
       "machine in a program of your own.")
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/deb_policy.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION otherosfs)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# The programs' libraries are read from the programs, but for the one that they load when they need
# it. The rest are for embedding, hooks and labels.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libsndfile1)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "zlib1g-dev, pkg-config, pasmo")
if(TARGET pxemu-window)
    string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", fonts-dejavu-core")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS bash-completion)
include(CPack)
