find_package(Eigen3 REQUIRED NO_MODULE)

mewlink_sources(sources .
  analyzer analyzer/compare analyzer/learn analyzer/probe analyzer/tracking analyzer/values)
add_library(mewlink_analyzer STATIC ${sources})
mewlink_hot_sources(
  analysis recognition/shape/framing recognition/shape/kinds recognition/shape/shape
  recognition/shape/shape_syntax signal/edges signal/waveform tracking/link/link_reader
  tracking/link/link_tracker tracking/link/roster tracking/polled/exchange_tracker
  tracking/statistics tracking/symptom_log)
target_link_libraries(mewlink_analyzer PUBLIC mewlink_core PRIVATE Eigen3::Eigen)
mewlink_compile_in_groups()
