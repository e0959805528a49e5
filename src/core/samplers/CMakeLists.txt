kite_sources(kite_objects
    Install.cpp PlannerSamplers.cpp RankingMetric.cpp Relay.cpp RouteGrid.cpp Router.cpp SamplerExtender.cpp
    Samplers.cpp)
