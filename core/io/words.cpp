#include "core/io/words.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace nearwalk {
namespace {

char lower_letter(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// The length of the UTF-8 character that begins the text, or 0 if none does (RFC 3629, section 4).
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t at) { return at < text.size() ? static_cast<unsigned char>(text[at]) : 0; };
  const int lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const int least = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const int greatest = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  if (byte(1) < least || byte(1) > greatest) return 0;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (std::size_t at = 2; at < length; ++at) {
    if ((byte(at) & 0xc0) != 0x80) return 0;
  }
  return length;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  const auto plain = [](char c) { return c > ' ' && c < '\x7f'; };
  if (text.empty() || (plain(text.front()) && plain(text.back()))) return text;
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    while (text.ends_with('\0')) text.remove_suffix(1);
    for (const std::string_view blank : {" ", "\t", "\r", "\n", "\x1a", "\u00a0", "\u200b", "\ufeff"}) {
      while (text.starts_with(blank)) text.remove_prefix(blank.size());
      while (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::transform(lower.begin(), lower.end(), lower.begin(), lower_letter);
  return lower;
}

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
    return std::equal(text.begin(), text.end(), word.begin(), word.end(),
                      [](char a, char b) { return lower_letter(a) == b; });
  });
}

std::string valid_utf8(std::string_view text) {
  std::string valid;
  valid.reserve(text.size());
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    valid += length == 0 ? std::string_view("\ufffd") : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return valid;
}

bool repair_utf8(std::string& text) {
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return false;
  const std::size_t size = text.size();
  text = valid_utf8(text);
  return text.size() != size;
}

void append_code_point(std::string& text, std::int64_t code) {
  if (code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) code = 0xfffd;
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(more == 0 ? code : (0xff80 >> more) | (code >> (6 * more)));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3f));
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 48;
  std::string shown = valid_utf8(text.substr(0, longest));
  const auto is_control = [](unsigned char c) { return c < ' ' || c == 0x7f; };
  std::replace_if(shown.begin(), shown.end(), is_control, ' ');
  return fmt::format("\"{}{}\"", shown, text.size() > longest ? "…" : "");
}

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t most = 12;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i) list += (i == 0 ? "" : ", ") + excerpt(names[i]);
  if (names.size() > most) list += fmt::format(" and {} more", names.size() - most);
  return names.empty() ? "nothing" : list;
}

std::string extension_of(std::string_view path) {
  std::string name = lower_case(path.substr(path.rfind('/') + 1));
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  if (rows_of_crop(name)) name.resize(name.rfind('.'));
  const std::size_t dot = name.rfind('.');
  return dot == std::string::npos ? std::string() : name.substr(dot + 1);
}

std::optional<std::uint64_t> rows_of_crop(std::string_view path) {
  constexpr std::string_view mark = ".crop_nb_";
  if (path.ends_with(".gz")) path.remove_suffix(3);
  const std::size_t at = path.rfind(mark);
  if (at == std::string_view::npos) return std::nullopt;
  std::uint64_t rows = 0;
  const auto [end, error] = std::from_chars(path.data() + at + mark.size(), path.data() + path.size(), rows);
  return error == std::errc() && end == path.data() + path.size() ? std::optional(rows) : std::nullopt;
}

}  // namespace nearwalk
