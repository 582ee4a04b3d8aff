# Run as a script: writes OUTPUT, the definitions of src/cli/build_info.hpp.
set(COMMIT "$Format:%H$") # filled in by `git archive`
if(COMMIT MATCHES "Format")
  set(COMMIT unknown)
endif()
if(EXISTS ${SOURCE_DIR}/.git)
  execute_process(COMMAND git describe --always --dirty --abbrev=40 --exclude=*
    WORKING_DIRECTORY ${SOURCE_DIR} RESULT_VARIABLE failed OUTPUT_VARIABLE described
    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(NOT failed)
    set(COMMIT ${described})
  endif()
endif()
configure_file(${SOURCE_DIR}/src/cli/build_info.cpp.in ${OUTPUT} @ONLY)
