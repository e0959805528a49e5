kite_sources(kite_objects Install.cpp RankingMetric.cpp SamplerExtender.cpp Samplers.cpp)
