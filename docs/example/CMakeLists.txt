cmake_minimum_required(VERSION 3.21)
project(example CXX)

if(ADSWEEP_URL)
  include(FetchContent)
  FetchContent_Declare(adsweep GIT_REPOSITORY ${ADSWEEP_URL} GIT_TAG main)
  FetchContent_MakeAvailable(adsweep)
else()
  find_package(adsweep 1 REQUIRED)
endif()

add_executable(example main.cpp)
target_link_libraries(example PRIVATE adsweep::adsweep)
