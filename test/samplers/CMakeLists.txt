kite_add_test(samplers SOURCES GrowthTest.cpp InstallTest.cpp OwnSamplersTest.cpp ProposalsTest.cpp RelayTest.cpp
    StockPlannersTest.cpp LIBRARIES kite_test_systems kite_objects)
