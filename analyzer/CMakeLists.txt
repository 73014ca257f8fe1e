find_package(Eigen3 REQUIRED NO_MODULE)

mewlink_sources(sources .)
add_library(mewlink_analyzer STATIC ${sources})
target_link_libraries(mewlink_analyzer PUBLIC mewlink_core PRIVATE Eigen3::Eigen)
mewlink_compile_in_groups(analyzer/compare analyzer/learn analyzer/probe)
