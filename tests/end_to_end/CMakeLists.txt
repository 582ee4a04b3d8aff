# The first Python on the path that has what the tests import.
string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
foreach(folder IN LISTS folders)
  if(NOT RAPIDIFF_TEST_PYTHON AND EXISTS ${folder}/python3)
    execute_process(COMMAND ${folder}/python3 -c "import h5py, pytest, yaml"
      RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(NOT failed)
      set(RAPIDIFF_TEST_PYTHON ${folder}/python3 CACHE FILEPATH "Python for the end-to-end tests")
    endif()
  endif()
endforeach()
if(NOT RAPIDIFF_TEST_PYTHON)
  set(RAPIDIFF_TEST_PYTHON python3) # the tests then fail, and name the missing module
endif()

file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME end_to_end.${name} COMMAND ${RAPIDIFF_TEST_PYTHON} -B -m pytest -q -p no:cacheprovider ${file})
  set_tests_properties(end_to_end.${name} PROPERTIES
    LABELS end_to_end TIMEOUT 900 COST 100 ENVIRONMENT RAPIDIFF=$<TARGET_FILE:rapidiff>)
endforeach()
