kite_sources(kite_objects
    BundleCache.cpp BundleFile.cpp BundleOptions.cpp EdgeBundle.cpp EdgeSampling.cpp EndRegression.cpp Fingerprint.cpp
    FlatSystem.cpp GrowingBundle.cpp KeyCells.cpp KeyIndex.cpp KeySpace.cpp Layout.cpp LinearActuation.cpp
    OwnSampler.cpp Symmetry.cpp)
