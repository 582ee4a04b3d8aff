#include "cli/program/run_command.hpp"

#include "cli/compare/compare.hpp"
#include "cli/export/export.hpp"
#include "cli/operand.hpp"
#include "cli/program/compute.hpp"
#include "cli/program/data_command.hpp"
#include "cli/program/plot.hpp"
#include "cli/program/resources.hpp"
#include "cli/program/terminal.hpp"
#include "cli/program/verify.hpp"
#include "cli/work.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/commands.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {
namespace {

void show_archive(const job::Results& results) {
  if (job::has(results, "/warnings")) {
    for (const std::string& warning : job::strings(results, "/warnings")) print_warning(warning);
  }
  print_result(results_text(results));
}

/// Puts the archive's name in front of a complaint about what is in it.
template <class Use>
void with_archive(const std::string& path, const Use& use) {
  const job::Results results = open_archive(path);
  try {
    use(results);
  } catch (const data::InputError& error) {
    throw data::InputError(path + ": " + error.what());
  }
}

}  // namespace

int run_command(const Arguments& arguments) {
  const std::string& command = arguments.command;
  if (command == "plot") return plot(arguments);
  if (command == "check")
    print_result(arguments.scan ? check_scan(arguments) : job::check(read_job(arguments), print_warning));
  if (command == "show") with_archive(arguments.input, show_archive);
  if (command == "compare") print_result(comparison(arguments.archives));
  if (command == "verify") verify(Operand(arguments.input).file);
  if (command == "data") print_data(arguments);
  if (command == "export") {
    ExportFiles files;
    with_archive(arguments.input, [&](const job::Results& results) { files = export_files(results); });
    write_export(files, arguments.output, [](const std::string& path) { print_result(path + '\n'); });
  }
  if (command == "init") copy_ready_files(arguments.output, arguments.force);
  return exit_status::done;
}

}  // namespace rapidiff::cli
