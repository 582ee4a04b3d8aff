# The tests in Python. Those in C++ belong to their layers.
set(python ${Python_EXECUTABLE})
if(NOT python)
  set(python python3) # the tests then fail, and name the missing module
endif()

function(add_python_tests folder)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/test_*.py)
  foreach(file IN LISTS files)
    get_filename_component(name ${file} NAME_WE)
    add_test(NAME ${folder}.${name} COMMAND ${python} -B -m pytest -q -p no:cacheprovider ${file})
    set_tests_properties(${folder}.${name} PROPERTIES
      LABELS ${folder} TIMEOUT 900 COST 100 ENVIRONMENT "RAPIDIFF=$<TARGET_FILE:rapidiff>;${ARGN}")
  endforeach()
endfunction()

add_python_tests(end_to_end)
if(RAPIDIFF_MODULE)
  add_python_tests(python PYTHONPATH=${PROJECT_BINARY_DIR}/python:${CMAKE_CURRENT_SOURCE_DIR}/end_to_end)
endif()
