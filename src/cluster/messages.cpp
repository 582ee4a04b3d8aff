#include "cluster/messages.hpp"

#include <new>

#include "cluster/wire.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::cluster {
namespace {

void write_letter(WireWriter& /*out*/, const JobFollows& /*letter*/) {}

void write_letter(WireWriter& out, const Exit& exit) { out.integer(exit.status); }

void write_letter(WireWriter& out, const Assignment& assignment) {
  for (const auto& [batch, definition] : assignment.parts) {
    out.integer(batch.stage);
    out.integer(batch.first);
    out.integer(batch.count);
    out.integer(definition ? 1 : 0);
    if (!definition) continue;
    out.stage_key(*definition);
    out.integer(definition->count);
  }
}

void write_letter(WireWriter& out, const Report& report) {
  out.integer(report.stop_signal);
  out.integer(report.failure ? 1 : 0);
  if (report.failure) {
    out.integer(report.failure->bad_input ? 1 : 0);
    out.text(report.failure->message);
  }
  for (const auto& [stage, seconds, tasks] : report.finished) {
    out.integer(stage);
    out.number(seconds);
    out.integers(tasks.indices);
    out.integers(tasks.lengths);
    out.numbers(tasks.values);
  }
}

Assignment read_assignment(WireReader& in) {
  Assignment assignment;
  while (!in.at_end()) {
    Assignment::Part& part = assignment.parts.emplace_back();
    part.batch = {in.integer(), in.integer(), in.integer()};
    if (in.integer() == 0) continue;
    part.definition = in.stage_key();
    part.definition->count = in.integer();
  }
  return assignment;
}

Report read_report(WireReader& in) {
  Report report;
  report.stop_signal = static_cast<int>(in.integer());
  if (in.integer() != 0) report.failure = Failure{in.integer() != 0, std::string(in.text())};
  while (!in.at_end()) {
    report.finished.push_back({in.integer(), in.number(), {in.integers(), in.integers(), in.numbers()}});
  }
  return report;
}

}  // namespace

Failure Failure::current() {
  try {
    throw;
  } catch (const data::InputError& error) {
    return {true, error.what()};
  } catch (const std::bad_alloc&) {
    return {false, "a task ran out of memory; give each rank more, or use fewer threads"};
  } catch (const std::exception& error) {
    return {false, error.what()};
  } catch (...) {
    return {false, "a task failed for an unknown reason"};
  }
}

void Failure::rethrow() const {
  if (bad_input) throw data::InputError(message);
  throw std::runtime_error(message);
}

std::string encode(const Letter& letter) {
  std::string bytes;
  WireWriter out(bytes);
  out.integer(letter.index());
  std::visit([&](const auto& content) { write_letter(out, content); }, letter);
  return bytes;
}

Letter decode(std::string_view bytes) {
  WireReader in(bytes);
  switch (in.integer()) {  // the order of Letter's alternatives
    case 0:
      return JobFollows{};
    case 1:
      return read_assignment(in);
    case 2:
      return Exit{static_cast<int>(in.integer())};
    default:
      return read_report(in);
  }
}

}  // namespace rapidiff::cluster
