target_sources(kite_objects PRIVATE
    BundleCache.cpp BundleFile.cpp BundleOptions.cpp Drift.cpp Drives.cpp Dynamics.cpp EdgeBundle.cpp
    Fingerprint.cpp Generate.cpp KeyCells.cpp KeyIndex.cpp KeySpace.cpp Layout.cpp Symmetry.cpp)
