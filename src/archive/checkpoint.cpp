#include "archive/checkpoint.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <limits>

#include "archive/checksums.hpp"
#include "rapidiff/data/file.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::archive {
namespace {

constexpr std::string_view signature = "rapidiff tasks\r\n";
constexpr std::uint64_t checkpoint_version = 1;
constexpr std::uint64_t run_frame = 1;
constexpr std::uint64_t tasks_frame = 2;

std::string wire_integers(std::initializer_list<std::uint64_t> values) {
  std::string bytes;
  for (const std::uint64_t value : values) cluster::WireWriter(bytes).integer(value);
  return bytes;
}

std::string encode_run(const SavedCheckpoint& run) {
  std::string bytes;
  cluster::WireWriter out(bytes);
  out.text(run.identity.mode);
  out.text(job::to_bytes(run.identity.inputs));
  out.text(run.identity.git_commit);
  out.text(run.identity.instruction_set);
  out.integer(run.replaces_archive ? 1 : 0);
  return bytes;
}

SavedCheckpoint decode_run(std::string_view bytes) {
  cluster::WireReader in(bytes);
  return {{std::string(in.text()), job::inputs_from_bytes(in.text()), std::string(in.text()),
           std::string(in.text())},
          in.integer() != 0};
}

struct Frame {
  static constexpr std::size_t overhead = 3 * sizeof(std::uint64_t);  ///< its kind, length and checksum

  std::uint64_t kind = 0;
  std::string_view content;
};

/// The frame with which `bytes` begin, if it is intact.
std::optional<Frame> leading_frame(std::string_view bytes) {
  if (bytes.size() < Frame::overhead) return std::nullopt;
  cluster::WireReader in(bytes);
  const std::uint64_t kind = in.integer();
  if (kind != run_frame && kind != tasks_frame) return std::nullopt;
  if (cluster::WireReader(in).integer() > bytes.size() - Frame::overhead) return std::nullopt;
  const Frame frame{kind, in.text()};
  const std::uint32_t expected = checksum(bytes.substr(0, bytes.size() - in.bytes_left()));
  return in.integer() == expected ? std::optional(frame) : std::nullopt;
}

}  // namespace

std::optional<SavedCheckpoint> read_checkpoint(const std::filesystem::path& path, TaskTable& table) {
  std::error_code error;
  if (!std::filesystem::exists(path, error)) return std::nullopt;
  const std::string bytes = data::read_file(path, std::numeric_limits<std::size_t>::max());
  // A power cut can leave zeros where a file was last written.
  const bool is_blank = bytes.find_first_not_of('\0') == std::string::npos;
  if (!is_blank && !signature.starts_with(std::string_view(bytes).substr(0, signature.size()))) {
    throw data::InputError(
        path.string() +
        ": this is not a rapidiff checkpoint, or its start is damaged; move it away, or give --force");
  }
  if (is_blank || bytes.size() < signature.size() + sizeof(std::uint64_t)) return std::nullopt;

  cluster::WireReader in(std::string_view(bytes).substr(signature.size()));
  if (const std::uint64_t version = in.integer(); version > checkpoint_version) {
    throw data::InputError(fmt::format(
        "{}: the checkpoint has format version {}, newer than this program's {}; use a newer rapidiff",
        path.string(), version, checkpoint_version));
  }
  std::optional<SavedCheckpoint> saved;
  std::size_t intact_bytes = 0;
  std::size_t lost_bytes = 0;
  for (std::size_t at = bytes.size() - in.bytes_left(); at < bytes.size();) {
    const std::optional<Frame> frame = leading_frame(std::string_view(bytes).substr(at));
    if (!frame) {  // its length cannot be trusted, so the next one may begin at any byte
      ++lost_bytes;
      ++at;
      continue;
    }
    if (frame->kind == run_frame) saved = decode_run(frame->content);
    if (frame->kind == tasks_frame) decode_tasks(frame->content, table);
    intact_bytes = at += Frame::overhead + frame->content.size();
  }
  if (saved) return SavedCheckpoint{saved->identity, saved->replaces_archive, intact_bytes, lost_bytes};
  if (intact_bytes == 0) return std::nullopt;
  throw data::InputError(path.string() +
                         ": the checkpoint is damaged where it says which run its tasks belong to; restore a "
                         "copy, or start afresh with --force");
}

CheckpointWriter::CheckpointWriter(const std::filesystem::path& path, const SavedCheckpoint& saved)
    : file_(path, O_CREAT), end_(saved.intact_bytes) {
  file_.truncate(end_);
  if (end_ == 0) {
    const std::string head = std::string(signature) + wire_integers({checkpoint_version});
    file_.write_at(0, head);
    end_ = head.size();
  }
  append_frame(run_frame, encode_run(saved));
}

void CheckpointWriter::append(std::string_view tasks) {
  append_frame(tasks_frame, tasks);
  file_.sync();
}

void CheckpointWriter::append_frame(std::uint64_t kind, std::string_view content) {
  const std::string head = wire_integers({kind, content.size()});
  const std::string tail = wire_integers({checksum(content, checksum(head))});
  file_.write_at(end_, head);
  file_.write_at(end_ + head.size(), content);
  file_.write_at(end_ + head.size() + content.size(), tail);
  end_ += head.size() + content.size() + tail.size();
}

}  // namespace rapidiff::archive
