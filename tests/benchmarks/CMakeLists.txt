find_package(benchmark REQUIRED)
find_package(Boost REQUIRED)
find_library(ADSWEEP_fftw3l_LIBRARY fftw3l REQUIRED)

function(adsweep_benchmark name)
  add_executable(benchmark_${name} ${name}.cpp ${ARGN})
  target_link_libraries(benchmark_${name} PRIVATE adsweep::sweeps fmt::fmt)
  adsweep_compile_options(benchmark_${name})
endfunction()

adsweep_benchmark(solver baseline.cpp)
target_link_libraries(benchmark_solver
  PRIVATE benchmark::benchmark Boost::headers adsweep::fftw3 ${ADSWEEP_fftw3l_LIBRARY})
target_compile_definitions(benchmark_solver PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
adsweep_benchmark(dispatch)
adsweep_benchmark(stand_in)
adsweep_benchmark(tune)
