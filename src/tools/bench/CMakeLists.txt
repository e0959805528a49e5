add_library(kite_bench STATIC)
kite_sources(kite_bench
    Charts.cpp Isolate.cpp Journal.cpp OmplLog.cpp Report.cpp Results.cpp Suite.cpp Sweep.cpp Trial.cpp)
target_link_libraries(kite_bench PUBLIC kite_view PRIVATE kite_run kite::app)
target_compile_definitions(kite_bench PRIVATE KITE_VERSION="${PROJECT_VERSION}")
kite_embed(kite_bench kite::bench::REPORT_STYLE report.css)
