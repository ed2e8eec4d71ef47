# find_package(hpprefix) defines the target hpprefix::hpprefix, wherever this tree has been moved.
if(NOT TARGET hpprefix::hpprefix)
    get_filename_component(_hpprefix_root "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
    add_library(hpprefix::hpprefix SHARED IMPORTED)
    set_target_properties(hpprefix::hpprefix PROPERTIES
        IMPORTED_LOCATION "${_hpprefix_root}/lib/libhpprefix.so.1"
        IMPORTED_SONAME libhpprefix.so.1
        INTERFACE_INCLUDE_DIRECTORIES "${_hpprefix_root}/include")
    unset(_hpprefix_root)
endif()
