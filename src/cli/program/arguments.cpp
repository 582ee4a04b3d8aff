#include "cli/program/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "cli/build_info.hpp"
#include "cli/program/terminal.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::cli {
namespace {

constexpr const char* overview =
    "Example:\n"
    "  rapidiff init work && cd work\n"
    "  rapidiff fit configs/paper.yaml -o paper.h5\n"
    "  rapidiff plot paper.h5 figures\n\n"
    "'rapidiff COMMAND --help' describes a command. Each runs alone, under mpirun or under srun.\n"
    "Exit status: 0 done, 2 bad input, 1 any other failure, 75 stopped early and resumable.";

constexpr const char* archive_or_point =
    "The archive, or one point of a scan as OUT.h5:N or OUT.h5:KEY=VALUE";

CLI::App& add_command(CLI::App& app, const char* name, const char* purpose,
                      const std::vector<std::string>& examples) {
  return *app.add_subcommand(name, purpose)
              ->group("Commands")
              ->footer(fmt::format("Example:\n  {}", fmt::join(examples, "\n  ")));
}

void add_path(CLI::App& command, const char* name, std::string& path, const char* meaning) {
  command.add_option(name, path, meaning)->required()->type_name("");
}

void add_config(CLI::App& command, Arguments& arguments) {
  add_path(command, "CONFIG", arguments.input, "A YAML config, or an archive whose config and data to use");
  command.add_option("--set", arguments.overrides, "Override a config key; may be repeated")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_run(CLI::App& command, Arguments& arguments) {
  add_config(command, arguments);
  command.add_option("-o,--output", arguments.output, "The archive to write")
      ->required()
      ->type_name("OUT.h5");
  CLI::Option* force =
      command.add_flag("--force", arguments.force, "Start afresh, and replace an existing archive");
  command.add_flag("--resume", arguments.resume, "Take finished tasks from the archive or its checkpoint")
      ->excludes(force);
}

void add_vary(CLI::App& command, Arguments& arguments) {
  const auto add = [&](const std::vector<std::string>& axes) {
    for (const std::string& axis : axes) arguments.overrides.push_back("scan." + axis);
    arguments.scan = true;
  };
  command
      .add_option_function<std::vector<std::string>>(
          "--vary", add, "Scan a key over a YAML list or a range; may be repeated")
      ->type_name("KEY=LIST")
      ->allow_extra_args(false);
}

void add_computing_commands(CLI::App& app, Arguments& arguments) {
  add_run(
      add_command(app, "fit", "Multi-start fit, uncertainties and predictions",
                  {"rapidiff fit configs/paper.yaml -o paper.h5",
                   "mpirun -n 8 rapidiff fit configs/paper.yaml -o paper.h5 --set fit.starts=1000 --resume"}),
      arguments);

  CLI::App& scan = add_command(app, "scan", "A whole fit at each point of a grid over config keys",
                               {"rapidiff scan configs/scan-M.yaml -o M.h5",
                                "rapidiff scan configs/paper.yaml -o grid.h5 --vary 'solver.M=[15, 25]' \\",
                                "    --vary 'parameters.Q0sq={from: 0.1, to: 0.6, count: 11}'"});
  add_run(scan, arguments);
  add_vary(scan, arguments);

  CLI::App& solve = add_command(app, "solve", "The model at the config's values, or at an earlier fit's",
                                {"rapidiff solve configs/paper.yaml -o model.h5",
                                 "rapidiff solve configs/paper.yaml -o again.h5 --from paper.h5"});
  CLI::App& converge =
      add_command(app, "converge", "Study the convergence of the solvers with M and tolerance",
                  {"rapidiff converge configs/convergence.yaml -o convergence.h5",
                   "rapidiff converge paper.h5 -o at-the-best-fit.h5"});
  for (CLI::App* command : {&solve, &converge}) {
    add_run(*command, arguments);
    command
        ->add_option_function<std::string>(
            "--from", [&](const std::string& path) { arguments.from = path; },
            "Take the free parameters from this fit, or from a point of a scan, as in FIT.h5:3")
        ->type_name("FIT.h5");
  }

  CLI::App& check = add_command(app, "check", "Validate the config and its data, and count the tasks",
                                {"rapidiff check configs/paper.yaml --set collisions.PbPb2760.parameters.c=4",
                                 "rapidiff check configs/scan-M.yaml --scan"});
  add_config(check, arguments);
  check.add_flag("--scan", arguments.scan, "Check every point of the config's scan");
  add_vary(check, arguments);
}

void add_plot(CLI::App& app, Arguments& arguments) {
  CLI::App& plot =
      add_command(app, "plot", "Draw the figures, and an index.html that shows them",
                  {"rapidiff plot paper.h5 figures", "rapidiff plot paper.h5 figures --only '*pT*'",
                   "rapidiff plot paper.h5 scan.h5:M=100 overlays"});
  plot.add_option("PATHS", arguments.archives,
                  "OUT.h5 [OTHER.h5]... DIR: archives to overlay, or points of a scan as OUT.h5:N or "
                  "OUT.h5:KEY=VALUE, and the folder to write in")
      ->required()
      ->type_name("");
  plot.add_option("--only", arguments.only, "Draw only the figures whose names match; may be repeated")
      ->type_name("PATTERN")
      ->allow_extra_args(false);
  plot.add_flag("--list", arguments.list, "List the figures, and draw none; DIR may be left out");
}

void add_reading_commands(CLI::App& app, Arguments& arguments) {
  CLI::App& data = add_command(app, "data", "Print a data table as rapidiff reads it, in CSV",
                               {"rapidiff data download.yoda --list", "rapidiff data download.yoda --table 2",
                                "rapidiff data plain.dat --columns eta,value,error"});
  add_path(data, "FILE", arguments.input,
           "A HEPData, YODA or plain table, or HEPData's \"Download all\" (.tar.gz, .zip or its folder)");
  data.add_option("--table", arguments.table,
                  "Its number from 1, its name in the record, its YODA path, or a qualifier")
      ->type_name("T");
  data.add_option("--columns", arguments.columns,
                  "Column names for a file without a header, or HEADING=MEANING to overrule a guess")
      ->type_name("a,b,...")
      ->delimiter(',')
      ->allow_extra_args(false);
  data.add_flag("--list", arguments.list, "List the tables with their names, qualifiers and descriptions");
  data.add_flag("--sources", arguments.sources, "Print each source of error, not their total");

  add_path(add_command(app, "show", "Print an archive's summary again",
                       {"rapidiff show paper.h5", "rapidiff show scan.h5:M=25"}),
           "OUT.h5", arguments.input, archive_or_point);
  add_path(add_command(app, "verify", "Check an archive for damage; exit status 0 if there is none, else 2",
                       {"rapidiff verify paper.h5"}),
           "OUT.h5", arguments.input, "The archive");

  add_command(app, "compare", "Set fits side by side: their configs, chi2, AIC, BIC and parameters",
              {"rapidiff compare paper.h5 tsallis.h5", "rapidiff compare scan.h5:M=10 scan.h5:M=100"})
      .add_option("ARCHIVES", arguments.archives,
                  "Two or more archives, or points of a scan as OUT.h5:N or OUT.h5:KEY=VALUE; the first is "
                  "the reference")
      ->required()
      ->type_name("");

  CLI::App& exported = add_command(app, "export", "Write CSV tables, a LaTeX parameter table and YODA",
                                   {"rapidiff export paper.h5 tables"});
  add_path(exported, "OUT.h5", arguments.input, archive_or_point);
  add_path(exported, "DIR", arguments.output, "The folder to write in; it is created");

  add_plot(app, arguments);

  CLI::App& init = add_command(app, "init", "Copy the example configs, data and job scripts to a folder",
                               {"rapidiff init work"});
  add_path(init, "DIR", arguments.output, "The folder to write in; it is created");
  init.add_flag("--force", arguments.force, "Replace existing files that differ from the examples");
}

std::string shell_word(const std::string& word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::strchr("-_./=,:+@%", c) != nullptr;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

/// We print the footer ourselves, since newer versions of CLI11 rewrap it, which breaks its examples.
std::string help_text(CLI::App& app) {
  CLI::App& subject = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
  const std::string examples = subject.get_footer();
  subject.footer("");
  const std::string help = app.help();
  return fmt::format("{}\n\n{}\n", help.substr(0, help.find_last_not_of(" \n") + 1), examples);
}

std::string usage_fault(const CLI::App& app, const CLI::ParseError& error,
                        const std::vector<std::string>& words) {
  if (const auto used = app.get_subcommands(); !used.empty()) {
    const std::string command = "rapidiff " + used.front()->get_name();
    // A misspelt option explains a missing one, so it is named first.
    const std::vector<std::string> unknown = app.remaining(true);
    const std::string cause =
        unknown.empty() ? error.what() : fmt::format("unexpected argument '{}'", unknown.front());
    return fmt::format("{0}: {1}; see '{0} --help'", command, cause);
  }
  std::vector<std::string> commands;
  for (const CLI::App* command : app.get_subcommands({})) commands.push_back(command->get_name());
  return fmt::format("rapidiff: {}; the commands are {}; see 'rapidiff --help'",
                     words.empty() ? "no command given" : fmt::format("unknown command '{}'", words.front()),
                     fmt::join(commands, ", "));
}

}  // namespace

std::optional<Arguments> parse_arguments(const std::vector<std::string>& words) {
  Arguments arguments;
  CLI::App app(
      "Solves the relativistic diffusion model of heavy-ion collisions, and fits it to measured spectra.",
      "rapidiff");
  app.require_subcommand(1);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  add_computing_commands(app, arguments);
  add_reading_commands(app, arguments);
  app.footer(overview);
  app.set_version_flag("--version",
                       fmt::format("rapidiff {} (commit {})", build_info.version, build_info.git_commit),
                       "Print the version and the commit");
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));  // CLI11 takes them last first
  } catch (const CLI::CallForHelp&) {
    print_result(help_text(app));
    return std::nullopt;
  } catch (const CLI::CallForVersion& version) {
    print_result(fmt::format("{}\n", version.what()));
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw data::InputError(usage_fault(app, error, words));
  }
  arguments.command = app.get_subcommands().front()->get_name();
  arguments.command_line = "rapidiff";
  for (const std::string& word : words) arguments.command_line += " " + shell_word(word);
  return arguments;
}

}  // namespace rapidiff::cli
