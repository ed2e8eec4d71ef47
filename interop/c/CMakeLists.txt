cmake_minimum_required(VERSION 3.13)
project(complete C)

find_package(hpprefix 1.0 REQUIRED)

add_executable(complete complete.c)
target_link_libraries(complete PRIVATE hpprefix::hpprefix)
