<?xml version="1.0"?>
<package format="3">
  <name>ompl_kite</name>
  <version>1.0.0</version>
  <description>Kinodynamic planning for OMPL with edge bundles, for one robot or a team</description>
  <maintainer email="ompl_kite@example.invalid">The ompl_kite contributors</maintainer>
  <license>BSD-3-Clause</license>

  <buildtool_depend>cmake</buildtool_depend>

  <depend>ompl</depend>
  <depend>boost</depend>
  <depend>eigen</depend>
  <depend>yaml-cpp</depend>
  <depend>assimp-dev</depend>
  <depend>libfcl-dev</depend>
  <depend>liblz4-dev</depend>
  <build_depend>libflann-dev</build_depend>
  <depend>libpng-dev</depend>
  <!-- Highway (libhwy-dev) is optional, and is left out for want of a rosdep key. -->

  <test_depend>gtest</test_depend>
  <test_depend>libgmock-dev</test_depend>
  <test_depend>benchmark</test_depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
