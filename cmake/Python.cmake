# Chooses the Python for the module and the tests, and finds pybind11 for it.

# The first on the path that can draw the figures, as `rapidiff plot` chooses.
string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
foreach(folder IN LISTS folders)
  if(NOT Python_EXECUTABLE AND EXISTS ${folder}/python3)
    execute_process(COMMAND ${folder}/python3 -c "import h5py, matplotlib" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(NOT failed)
      set(Python_EXECUTABLE ${folder}/python3 CACHE FILEPATH "Python for the module and the tests")
    endif()
  endif()
endforeach()

if(RAPIDIFF_MODULE)
  set(need REQUIRED)
else()
  set(need QUIET)
endif()
find_package(Python 3.11 ${need} COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  set(PYBIND11_NOPYTHON ON) # its headers are enough
  find_package(pybind11 2.10 CONFIG ${need})
endif()
if(NOT DEFINED RAPIDIFF_MODULE AND NOT pybind11_FOUND)
  message(WARNING "The Python module is left out, since pybind11 2.10 or the headers of Python 3.11 were not found. "
    "Install them, or give -DRAPIDIFF_MODULE=OFF.")
endif()
