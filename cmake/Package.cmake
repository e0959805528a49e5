# `cpack` in the build folder makes a .deb.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME ompl-kite)
set(CPACK_PACKAGE_CONTACT "The ompl_kite contributors")
set(CPACK_PACKAGE_DESCRIPTION "The kite command, the libraries and their headers, and the planner plugins.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Debian's libompl-dev links these three Boost libraries without depending on them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libompl-dev, libboost-filesystem-dev, libboost-serialization-dev, libboost-system-dev")
include(CPack)
