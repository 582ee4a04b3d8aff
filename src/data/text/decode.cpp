#include <algorithm>

#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement_character = 0xFFFD;

struct Encoding {
  std::size_t width = 1;  ///< bytes in a code unit
  bool big_endian = false;
};

/// By the byte-order mark, or else by where the zero bytes of the first two characters lie.
Encoding encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};
  if (bytes.size() >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return {2, false};
  if (bytes.size() >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return {2, true};
  return {};
}

char32_t take_unit(std::string_view& bytes, Encoding encoding) {
  const auto width = std::min(encoding.width, bytes.size());
  char32_t unit = 0;
  for (std::size_t i = 0; i < width; ++i) {
    unit = unit << 8 | static_cast<unsigned char>(bytes[encoding.big_endian ? i : width - 1 - i]);
  }
  bytes.remove_prefix(width);
  return unit;
}

char32_t take_wide(std::string_view& bytes, Encoding encoding) {
  const char32_t unit = take_unit(bytes, encoding);
  if (unit < 0xD800 || unit > 0xDBFF) return unit;
  auto rest = bytes;
  const char32_t low = take_unit(rest, encoding);
  if (low < 0xDC00 || low > 0xDFFF) return replacement_character;
  bytes = rest;
  return 0x10000 + ((unit - 0xD800) << 10) + (low - 0xDC00);
}

/// A byte that starts no valid UTF-8 sequence is taken as Windows-1252, so that a mixture is read too.
char32_t take_narrow(std::string_view& bytes) {
  const char32_t lead = take_unit(bytes, {});
  if (lead < 0x80) return lead;
  const std::size_t more = lead >= 0xF5 ? 0 : lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : lead >= 0xC2 ? 1 : 0;
  char32_t code = lead & (0x3FU >> more);
  std::size_t found = 0;
  while (found < std::min(more, bytes.size()) && (bytes[found] & 0xC0) == 0x80) {
    code = code << 6 | (bytes[found++] & 0x3F);
  }
  if (more > 0 && found == more && code >= 0x80) {
    bytes.remove_prefix(more);
    return code;
  }
  constexpr auto windows_1252 = U"€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ"sv;
  return lead < 0xA0 ? windows_1252[lead - 0x80] : lead;
}

void append_utf8(std::string& text, char32_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(more == 0 ? code : (0xFF80U >> more) | code >> (6 * more));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

/// A dash is a minus sign unless it joins two words, as in a file name that must stay as it is.
bool dash_is_minus(std::string_view before) {
  if (before.empty() || !(is_letter(before.back()) || is_digit(before.back()))) return true;
  return before.size() > 1 && contains("eEdD", before.substr(before.size() - 1)) &&
         is_digit(before[before.size() - 2]);
}

/// Appends the plain form of a character beyond ASCII.
void append_plain(std::string& text, char32_t code) {
  const auto is_in = [code](std::u32string_view set) { return set.find(code) != set.npos; };
  if (is_in(U"\uFEFF\u200B\u200E\u200F\u2060\u00AD")) return;
  if (is_in(U"\u00A0\u2002\u2003\u2007\u2009\u202F\u2028\u2029\u3000")) {
    text += ' ';
  } else if (code == U'\u2212' || (is_in(U"\u2010\u2011\u2012\u2013") && dash_is_minus(text))) {
    text += '-';
  } else {
    const bool invalid = code < 0xA0 || (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE ||
                         code == 0xFFFF || code > 0x10FFFF;
    append_utf8(text, invalid ? replacement_character : code);
  }
}

}  // namespace

bool is_legacy_text(std::string_view bytes) {
  if (encoding_of(bytes).width > 1) return false;
  while (!bytes.empty()) {
    const std::size_t before = bytes.size();
    if (take_narrow(bytes) >= 0x80 && before - bytes.size() == 1) return true;
  }
  return false;
}

std::string decode_text(std::string_view bytes, const std::string& file) {
  const Encoding encoding = encoding_of(bytes);
  std::string text;
  text.reserve(bytes.size() / encoding.width);
  char32_t previous = 0;
  while (!bytes.empty()) {
    const char32_t code = encoding.width == 1 ? take_narrow(bytes) : take_wide(bytes, encoding);
    if (code >= 0x7F) {
      append_plain(text, code);
    } else if (code >= ' ' || code == '\t' || (code == '\n' && previous != '\r')) {
      text += static_cast<char>(code);
    } else if (code == '\r') {
      text += '\n';
    } else if (code == '\f' || code == '\v') {
      text += ' ';
    } else if (code != '\n') {
      if (bytes.find_first_not_of("\0\x04\x1A\r\n\t "sv) == bytes.npos) break;  // an end mark
      throw fault_at(file, 1 + std::count(text.begin(), text.end(), '\n'),
                     "this is not a text file: it holds control character " + std::to_string(code));
    }
    previous = code;
  }
  return text;
}

}  // namespace rapidiff::data
